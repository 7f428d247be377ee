"""Sample sheets drawn at random, with the label that each shape is meant to get."""

import random
from pathlib import Path

from hourglass.errors import InputError
from hourglass.readers.names import Origin, distinct_names
from hourglass.readers.one_file import Collection
from hourglass.readers.sheets.choose import find_labels
from hourglass.settings.load import reading_settings
from hourglass.shapes.shape import Shape

FILES = ["{}.csv", "leaf{}.csv", "A0{}_mask.png", "p/{}.csv"]
KEYS = ["id", "name", "file", "image", "leaf", "leaf_id", "sample", ""]
OTHERS = ["", "index", "day", "replicate", "order", "id", "plant_id", "tray", "sample", "remark"]


def drawn_sheet(seed):
    """Return the origins, the text of the sheet, and a letter for each shape's label."""
    rng = random.Random(seed)
    pattern, count, objects = rng.choice(FILES), rng.randint(4, 9), rng.choice([1, 1, 3])
    files = [Path(pattern.format(n)) for n in range(1, count + 1)]
    origins = [
        Origin(file, file, str(k) if objects > 1 else None, k, objects == 1)
        for file in files
        for k in range(1, objects + 1)
    ]
    is_by_object = objects > 1 and rng.random() < 0.5
    rows = [o for o in origins if is_by_object or o.number == 1]
    rows = rng.sample(rows, len(rows) - rng.choice([0, 0, 1, len(rows) // 2]))
    letters = {(o.file, o.number): rng.choice("wxyz") for o in rows}
    spell = rng.choice([str, lambda file: file.stem, lambda file: file.stem.removesuffix("_mask")])
    columns = [(rng.choice(KEYS), [spell(o.file) for o in rows])]
    if is_by_object:
        columns.append((rng.choice(["cell", "object_id", "id"]), [o.id for o in rows]))
    for header in rng.sample(OTHERS, rng.randint(0, 2)):
        start, period = rng.choice([0, 1, 1]), rng.choice([2, 3, 99, 99])
        columns.append((header, [str(start + n % period) for n in range(len(rows))]))
    columns.append(("group", [letters[o.file, o.number] for o in rows]))
    rng.shuffle(columns)
    delimiter = rng.choice(",;\t")
    lines = zip(*([header, *cells] for header, cells in columns), strict=True)
    meant = [letters.get((o.file, o.number if is_by_object else 1), "-") for o in origins]
    return origins, "".join(delimiter.join(line) + "\n" for line in lines), "".join(meant)


def outcome(seed, folder):
    """Return "right", "refused", "warned" or "wrong"."""
    origins, text, meant = drawn_sheet(seed)
    (path := folder / "sheet.csv").write_text(text)
    shapes = [Shape([(0, 0)], []) for _ in origins]
    collection = Collection(shapes, origins, [{} for _ in origins])
    settings = reading_settings(labels={"sheet": path})
    try:
        labels = find_labels(collection, distinct_names(origins), {}, settings)
    except InputError:
        return "refused"
    if "".join(labels.get(place) or "-" for place in range(len(origins))) == meant:
        return "right"
    return "warned" if any("no label for" not in note for note in collection.notes) else "wrong"
