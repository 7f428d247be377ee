import random

import pytest

from hourglass.errors import InputError
from hourglass.readers.sheets.parse import columns_in, read_tabs
from hourglass.settings.load import reading_settings

DEFAULTS = reading_settings()
ROWS = [["id", "label"], ["007", "NA"], ["#3", "wild type"], ["1e5", "é"], ["b", ""]]
CLEAN = "".join(",".join(row) + "\n" for row in ROWS)


@pytest.fixture
def read(tmp_path):
    def read(content):
        path = tmp_path / "sheet.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        columns = columns_in(read_tabs(path, DEFAULTS, [])[""])
        return [list(row) for row in zip(*(column.cells for column in columns), strict=True)]

    return read


SAME = [
    CLEAN,
    CLEAN.replace(",", "\t").encode("utf-16"),
    "sep=;\n" + CLEAN.replace(",", ";"),
    "Samples\n\n" + CLEAN + ",\n# end\n",
    "Samples, 2020\n\n" + CLEAN,
    '# by "A, in May\n' + CLEAN,
    "# " + CLEAN,
    CLEAN.replace("wild type", '"wild type"').replace("\n", "\r\n"),
]


@pytest.mark.parametrize("content", SAME)
def test_ordinary_forms_give_the_same_text(read, content):
    assert read(content) == ROWS


def test_one_column_keeps_its_spaces_and_marks(read):
    labels = ["#3", "wild type", "knock out", "007", "a, b", "NA"]
    assert read("# labels\n" + "\n".join(labels)) == [[label] for label in labels]


def test_spaces_separate_under_a_known_heading(read):
    assert read('name class\na "red oak"\nb elm\n')[1] == ["a", "red oak"]


def test_an_unclosed_quote_does_not_swallow_rows(read):
    with pytest.raises(InputError, match="line 2: a quote"):
        read('id,label\na,"oak\nb,elm\n')


def test_a_guessed_code_page_is_noted(read, tmp_path):
    assert read(CLEAN.encode("cp1252")) == ROWS
    read_tabs(tmp_path / "sheet.csv", DEFAULTS, notes := [])
    assert "encoding" in notes[0]


def test_damaged_sheets_give_even_rows_or_our_own_error(read):
    rng = random.Random(0)
    outcomes = set()
    for _ in range(600):
        data = bytearray(rng.choice(SAME[2:]).encode())
        for _ in range(rng.randint(1, 4)):
            at = rng.randrange(len(data) + 1)
            data[at : at + rng.randrange(20)] = rng.choices(b'\n\t ,;"#a\0\xff', k=2)
        try:
            outcomes.add(len({len(row) for row in read(bytes(data))}) <= 1)
        except InputError:
            outcomes.add(None)
    assert outcomes == {True, None}


@pytest.mark.parametrize(
    "rows",
    [
        [["day", "name"], ["0", "plate 1 well 0"], ["1", "plate 1 well 1"]],
        [["id", "remark"], ["0", "a b"], ["1", "1 2"], ["2", "tall"], ["3", "ok"]],
        [["dose"], ["2"], ["1"], ["2"], ["0,5"]],
    ],
)
def test_numbers_within_cells_do_not_part_them(read, rows):
    assert read("".join(",".join(row) + "\n" for row in rows)) == rows
