"""Tables as earlier releases wrote them. Never regenerate them: add a folder."""

from pathlib import Path

import pandas as pd
import pytest

import hourglass as hg
from hourglass.store.flight_plan_table import sweep_table
from hourglass.store.shape_table import stored_shapes
from hourglass.store.tables import read_table
from hourglass.store.vine_table import stored_vines
from hourglass.vines.transform import Transform

VERSIONS = sorted((Path(__file__).parent / "stored").iterdir())


@pytest.mark.parametrize("folder", VERSIONS, ids=lambda folder: folder.name)
def test_every_table_opens_and_gives_the_stored_distance(folder):
    for table in folder.iterdir():
        assert len(read_table(table))
    stored = pytest.approx(pd.read_parquet(folder / "pairs.parquet").integral.item(), rel=1e-13)
    assert hg.distance(*stored_shapes(folder / "shapes.parquet", range(2))) == stored
    shapes = stored_shapes(folder / "shapes.parquet", range(2))
    vines = stored_vines(folder / "vines.parquet", range(2), shapes, circle=0)
    assert hg.distance(*map(Transform, vines)) == stored
    assert sweep_table(read_table(folder / "flight_plans.parquet"), "heap").integral == stored
