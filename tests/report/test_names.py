import random

import pytest

from hourglass.report.names import distinct, in_two_lines, width_of

TAIL = "_second_mandibular_molar_simp10000"


@pytest.mark.parametrize(
    ("names", "titles"),
    [
        (["oak", "elm"], ["oak", "elm"]),
        ([f"amnh_174483{TAIL}", f"amnh_174489{TAIL}"], ["amnh_174483_se…", "amnh_174489_se…"]),
        ([f"amnh{TAIL}_1", f"amnh{TAIL}_12"], ["amnh_second_m…1", "amnh_second_…12"]),
        (
            ["野生型の線維芽細胞の標本その一", "野生型の線維芽細胞の標本その二"],
            ["野生型…標本その一", "野生型…標本その二"],
        ),
    ],
)
def test_a_title_keeps_what_tells_its_name_from_the_others(names, titles):
    assert list(distinct(names, 17).values()) == titles


@pytest.mark.parametrize("room", [8, 12, 30])
def test_titles_fit_and_no_two_are_alike(room):
    rng = random.Random(0)
    words = ["a", "cell", "_", "0012", "0013", "left", "細胞", "é", "e\u0301", "…", "\n", "W" * 9]
    for _ in range(100):
        names = {"".join(rng.choices(words, k=rng.randrange(9))) for _ in range(30)}
        names = sorted(names | {name + ending for name in sorted(names)[:5] for ending in "12"})
        titles = distinct(names, room)
        assert len(set(titles.values())) == len(names)
        assert max(map(width_of, titles.values())) <= room + 1e-9
        lines = [line for title in in_two_lines(names, room).values() for line in title.split("\n")]
        assert max(map(width_of, lines)) <= room + 1e-9
