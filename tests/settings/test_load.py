from dataclasses import asdict

import pytest

from hourglass.settings.config_file import default_config_text
from hourglass.settings.load import dataset_settings, defaults, read_yaml, schema, workflow_root

ONE = {"datasets": [{"name": "a", "input": "x"}]}


def test_the_shipped_config_the_schema_and_the_types_have_the_same_settings():
    config = read_yaml(workflow_root() / "config.yaml")
    del config["datasets"]
    assert config == defaults(schema()["$defs"]["settings"])
    assert asdict(dataset_settings(ONE)["a"]) == config | ONE["datasets"][0]


def test_the_shipped_config_is_what_init_writes():
    """After a change to the schema: rm config.yaml && hourglass init"""
    assert (workflow_root() / "config.yaml").read_text() == default_config_text()


def test_a_data_set_overrides_single_settings():
    own = {"name": "b", "input": "y", "validation": {"pairs": "all"}}
    found = dataset_settings({"datasets": [*ONE["datasets"], own], "validation": {"seed": 3}})
    assert asdict(found["a"].validation) == {"pairs": "auto", "directions": 8, "seed": 3}
    assert asdict(found["b"].validation) == {"pairs": "all", "directions": 8, "seed": 3}


def test_numbers_may_have_exponents():
    assert dataset_settings({"simplify": "1e-3", **ONE})["a"].simplify == 0.001


def test_values_from_a_command_line_get_their_types():
    config = {"normalize": "false", "block_size": "7", "validation.pairs": "3", **ONE}
    found = dataset_settings(config)["a"]
    assert (found.normalize, found.block_size, found.validation.pairs) == (False, 7, 3)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"normalise": True}, "unknown setting 'normalise'. Did you mean 'normalize'?"),
        ({"validation": {"sed": 1}}, "unknown setting 'validation.sed'. Did you mean 'seed'?"),
        ({"datasets": [{"name": "a", "inptu": "x"}]}, "unknown setting 'datasets[0].inptu'"),
        ({"datasets": [{"name": "a"}]}, "'input' is a required property"),
        ({"datasets": [{"name": "../a", "input": "x"}]}, "must be a folder name"),
        ({"datasets": []}, "must be a list of 1 or more"),
        ({"datasets": ONE["datasets"] * 2}, "two data sets are named 'a'"),
        ({"normalize": "maybe"}, "'normalize' must be true or false or hull or mass, not 'maybe'"),
        ({"block_size": 0}, "must be a whole number from 1 or auto, not 0"),
        ({"circles": 10_001}, "'circles' must be a whole number from 1 to 10000, not 10001"),
    ],
)
def test_faults_are_named_in_one_line(change, message):
    with pytest.raises(ValueError, match=r"\A[^\n]*\Z") as caught:
        dataset_settings(ONE | change)
    assert message in str(caught.value)
