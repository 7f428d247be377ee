"""One silhouette after another is added to a folder, beside fresh runs. Two cores."""

import json
import random
import shutil
import tempfile
from pathlib import Path

from benchmarks.common import command, data, header, row, timed

AT_FIRST = 60
ADDED = 20


def run(source, out):
    words = ("run", source, "--out", out, "--cores", 2, "--rotations", "common", "--reflections")
    seconds, _ = timed(lambda: command(*words, "--simplify", 1))
    record = json.loads((out / "run.json").read_text())
    files = [file for file in out.rglob("*") if file.is_file()]
    megabytes = sum(file.stat().st_size for file in files) / 1e6
    return record, (f"{seconds:.1f} s", len(files), f"{megabytes:.1f} MB")


def main():
    files = random.Random(0).sample(sorted(data("mpeg7").glob("*.gif")), AT_FIRST + ADDED)
    with tempfile.TemporaryDirectory() as temporary:
        source, out = Path(temporary, "in"), Path(temporary, "out")
        source.mkdir()
        for file in files[:AT_FIRST]:
            shutil.copy(file, source)
        run(source, out)
        records = []
        for file in files[AT_FIRST:]:
            shutil.copy(file, source)
            record, last = run(source, out)
            records.append(record)
        fresh, whole = run(source, Path(temporary, "fresh"))
    only_its_own = sum(record["pairs_computed"] == record["shapes"] - 1 for record in records)
    changed = sum(bool(record["changes"]) for record in records)
    print(f"Of {ADDED} additions, {only_its_own} computed only their own pairs.")
    print(f"{changed} changed the templates.\n")
    header("Run", "Pairs computed", "Time", "Files", "Folder")
    row("The last addition", records[-1]["pairs_computed"], *last)
    row("Fresh", fresh["pairs_computed"], *whole)
