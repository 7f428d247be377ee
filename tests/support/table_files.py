"""Three outlines, and tables of them in several forms."""

from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from hourglass.readers.formats import read_file
from hourglass.settings.load import reading_settings

CASES = Path(__file__).parents[1] / "readers" / "cases" / "tables"
TURNS = np.linspace(0, 2 * np.pi, 12, endpoint=False)
RING = np.column_stack([np.cos(TURNS), 0.6 * np.sin(TURNS)])
SHAPES = [(RING * size + 4 * size).round(2).tolist() for size in (10, 23, 17)]
BOXES = [shapely.box(0, 0, 1, 2), shapely.box(3, 3, 5, 4)]
BOX_RINGS = [shapely.get_coordinates(box).tolist() for box in BOXES]


def case(name, **options):
    return read_file(CASES / name, reading_settings(table=options))


def rings(reading):
    return [drawing.areas[0][0].tolist() for drawing in reading.drawings]


def named(reading):
    return [(drawing.id, drawing.label) for drawing in reading.drawings]


def long(form, shapes=SHAPES):
    return "".join(
        form.format(x=x, y=y, i=i, k=k) + "\n"
        for k, shape in enumerate(shapes, 1)
        for i, (x, y) in enumerate(shape)
    )


def wide(form="{}", delimiter=",", shapes=SHAPES):
    rows = (delimiter.join(map(str, np.ravel(shape))) for shape in shapes)
    labels = ["oak", "oak", "elm"] * len(shapes)
    return "".join(form.format(row, k=k, label=labels[k]) + "\n" for k, row in enumerate(rows))


def heading(form="x{0},y{0}", count=12):
    return ",".join(form.format(at) for at in range(1, count + 1)) + "\n"


NUMBERED = [("1", None), ("2", None), ("3", None)]
LABELLED = [("s0", "oak"), ("s1", "oak"), ("s2", "elm")]
FROM_ZERO = [("0", None), ("1", None), ("2", None)]
BLOCKED = np.transpose(SHAPES, (0, 2, 1))
WIDE = {
    "bare": (wide(), NUMBERED),
    "spaces": (wide(delimiter=" "), NUMBERED),
    "decimal commas": (wide(delimiter=";").replace(".", ","), NUMBERED),
    "header": (heading() + wide(), NUMBERED),
    "title": ("Leaves of 2020\n" + heading("lm{0}.X,lm{0}.Y") + wide(), NUMBERED),
    "padded": (heading(count=14) + wide("{},NA,NA,,"), NUMBERED),
    "x before y": (heading("x{0}")[:-1] + "," + heading("y{0}") + wide(shapes=BLOCKED), NUMBERED),
    "named": ("id,species,area," + heading() + wide("s{k},{label},3.5,{}"), LABELLED),
    "label last": ("name," + heading()[:-1] + ",class\n" + wide("s{k},{},{label}"), LABELLED),
    "names without header": (wide("s{k},{label},{}"), LABELLED),
    "numbers as ids": (wide("{k},{}"), FROM_ZERO),
    "pandas": (pd.DataFrame(np.reshape(SHAPES, (3, -1))).to_csv(), FROM_ZERO),
}
SIDE_BY_SIDE = heading(count=3) + wide(shapes=np.transpose(SHAPES, (1, 0, 2)))
