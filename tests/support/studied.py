"""Small studies of two groups, for the tests of features and of finished studies."""

import numpy as np
from disguises import disguised, with_vertices
from folders import Stages, write_outline
from solids import blob, write_off

from benchmarks.marks import leaf


def write_specimens(folder, count=12, seed=0, in_3d=False, prefix="s", **options):
    """The odd ones are cut, or long. They lie at any angle unless the options give one."""
    rng = np.random.default_rng(seed)
    folder.mkdir(parents=True, exist_ok=True)
    for k in range(count):
        if in_3d:
            solid = blob(100 * seed + k, 14, roughness=0.05)
            solid = with_vertices(solid, solid.vertices * [1.5 + 1.5 * (k % 2), 1, 0.7])
            write_off(folder / f"{prefix}{k}.off", disguised(solid, rng))
        else:
            write_outline(
                folder / f"{prefix}{k}.csv", leaf(rng, 0.3 * (k % 2), corners=16, **options)
            )
    return folder


def studied(tmp_path, count=12, unknown=0, in_3d=False, groups=None, **settings):
    """Run a study whose last shapes have no label, and return its `Stages`."""
    source = write_specimens(tmp_path / "in", count, in_3d=in_3d)
    kinds = ["odd" if k % 2 else "even" for k in range(count - unknown)] + [""] * unknown
    sheet = tmp_path / "sheet.csv"
    rows = "".join(f"s{k},{kind},p{k // 4}-{k % 2}\n" for k, kind in enumerate(kinds))
    sheet.write_text(f"name,kind,plant\n{rows}")
    stages = Stages(
        source,
        tmp_path / "study",
        labels={"sheet": str(sheet)},
        groups={"factors": ["kind"], "permutations": 9} | (groups or {}),
        validation={"pairs": 1},
        **settings,
    )
    stages.run()
    return stages
