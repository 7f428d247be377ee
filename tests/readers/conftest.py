"""Reading a table that a test has just made up."""

import pytest

from hourglass.readers.formats import read_file
from hourglass.settings.load import reading_settings


@pytest.fixture
def read(tmp_path):
    def read(content, name="a.csv", **options):
        path = tmp_path / name
        if isinstance(content, str):
            path.write_text(content)
        else:
            content.to_parquet(path)
        return read_file(path, reading_settings(table=options))

    return read
