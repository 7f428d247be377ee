"""Small stand-ins for the files that the manual's examples name as the reader's own."""

import shutil

import numpy as np
import pandas as pd
from folders import write_outline, write_outlines
from mesh_files import binary_ply, written
from PIL import Image, ImageDraw
from samples import pixel_outline
from solids import blob

from benchmarks.slide import write_slide

CELLS = 48


def write_mask(path, *seeds):
    mask = Image.new("1", (60 * len(seeds), 60))
    for place, seed in enumerate(seeds):
        points = pixel_outline(seed, 12, 15).vertices + np.array([30 + 60 * place, 30])
        ImageDraw.Draw(mask).polygon(points.ravel().tolist(), 1)
    path.parent.mkdir(exist_ok=True)
    mask.save(path)


def write_mesh(folder, name, seed):
    folder.mkdir(exist_ok=True)
    shape = blob(seed)
    written(folder, binary_ply, shape.vertices, shape.triangles.tolist(), name)


def write_neuron(path, seed):
    rng = np.random.default_rng(seed)
    parents = [-1, *(rng.integers(1, node) for node in range(2, 13))]
    nodes = zip(range(1, 13), rng.normal(size=(12, 3)), parents, strict=True)
    path.parent.mkdir(exist_ok=True)
    path.write_text("".join(f"{n} 3 {x} {y} {z} 1 {parent}\n" for n, (x, y, z), parent in nodes))


def write_cells(folder):
    names = [str(number) for number in range(CELLS)]
    write_outlines(folder / "cells", names)
    animals = np.arange(CELLS) // 6
    treatments = np.where(animals % 2, "drug", "none")
    sheet = {"id": names, "treatment": treatments, "line": ["a", "b"] * (CELLS // 2)}
    pd.DataFrame(sheet | {"animal": [f"m{a}" for a in animals]}).to_csv(
        folder / "sheet.csv", index=False
    )
    outlines = (pixel_outline(seed, 16, 8).vertices + 100 * seed for seed in range(4))
    blocks = ["".join(f"{x} {y}\n" for x, y in points) for points in outlines]
    (folder / "cells.txt").write_text("\n".join(blocks))
    (folder / "treatments.txt").write_text("drug\nnone\ndrug\nnone\n")


def write_readers_files(folder):
    write_outlines(folder / "leaves", ["oak", "elm", "ash", "lime", "yew", "fir"])
    write_outlines(folder / "new", "xy", corners=20)
    write_cells(folder)
    write_mask(folder / "elm.png", 0)
    write_mask(folder / "scans" / "scan.png", 0, 1, 2)
    for seed, name in enumerate(["oak", "a", "b"]):
        write_outline(folder / f"{name}.csv", pixel_outline(seed, 16, 8))
    for seed, name in enumerate(["a", "b", "left", "right"]):
        write_mesh(folder, name, seed)
        write_mesh(folder / "teeth", name, seed)
        write_mask(folder / "masks" / f"{name}.png", seed)
        write_neuron(folder / "neurons" / f"{name}.swc", seed)
    write_slide(folder, 80)
    shutil.move(folder / "cell_boundaries.parquet", folder / "slide.parquet")
    shutil.move(folder / "types.csv", folder / "cell_types.csv")
