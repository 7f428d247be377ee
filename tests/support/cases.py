"""Which cases of a property `make test` runs. Every property keeps one; the others are slow."""

import pytest


def slow_except(values, *quick):
    """Return a case for each value. Where several lists are crossed, one slow value suffices."""
    values = list(values)
    assert quick
    assert all(value in values for value in quick)
    return [
        value if value in quick else pytest.param(value, marks=pytest.mark.slow) for value in values
    ]
