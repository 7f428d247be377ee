"""Every public name documents its parameters and its result, and has an example that runs."""

import doctest
import inspect
import re
import shutil
from importlib import import_module
from pathlib import Path

import matplotlib
import matplotlib.pyplot as plt
import pytest

import hourglass as hg
from hourglass.compare.alignment import Alignment
from hourglass.curve import Curve
from hourglass.finished.results import Results
from hourglass.vines.transform import Transform
from hourglass.vines.vineyard import Vineyard

# Users get these from functions and never construct them, so only their members are public.
RESULTS = [Alignment, Curve, Results, Transform, Vineyard]


def exported(module, prefix=""):
    for name in module.__all__:
        item = getattr(module, name)
        if inspect.ismodule(item):
            yield from exported(item, f"{prefix}{name}.")
        elif callable(item):
            yield prefix + name, item


def members(cls):
    """Yield the public methods and properties, inherited too, that this package defines."""
    for name, member in inspect.getmembers(cls):
        code = member.fget if isinstance(member, property) else member
        ours = inspect.isroutine(code) and (getattr(code, "__module__", None) or "").startswith(
            "hourglass."
        )
        if ours and not name.startswith("_"):
            yield name, member


EXPORTED = dict(exported(hg))
MEMBERS = {
    f"{owner}.{name}": member
    for owner, cls in (EXPORTED | {cls.__name__: cls for cls in RESULTS}).items()
    if inspect.isclass(cls)
    for name, member in members(cls)
}
PROPERTIES = {name: item for name, item in MEMBERS.items() if isinstance(item, property)}
CALLABLES = {name: item for name, item in (EXPORTED | MEMBERS).items() if name not in PROPERTIES}


def docstring(item):
    """Unlike `inspect.getdoc`, do not fall back on a base class."""
    return inspect.cleandoc(item.__doc__ or "")


def sections(item):
    _, *parts = re.split(r"^(\w[\w ]*)\n-{3,}\n", docstring(item), flags=re.MULTILINE)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def parameters(item):
    if inspect.isclass(item) and getattr(item, "_is_protocol", False):
        return set()
    return set(inspect.signature(item).parameters) - {"self"}


def run_examples(name, item):
    test = doctest.DocTestParser().get_doctest(docstring(item), {"hg": hg}, name, None, 0)
    report = []
    result = doctest.DocTestRunner(verbose=False).run(test, out=report.append)
    assert not result.failed, "".join(report)
    return result.attempted


@pytest.fixture(autouse=True)
def _scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    matplotlib.use("agg")
    yield
    plt.close("all")


@pytest.fixture(params=CALLABLES)
def name(request):
    return request.param


def test_discovery_reaches_submodules_and_inherited_methods():
    assert set(CALLABLES) >= {
        "Curve.to_frame",
        "DistanceTransformer.transform",
        "Shape.from_outline",
        "Transform.diagram",
        "Vineyard.diagram",
        "kinetic.KineticHanger.insert",
        "plot.curve",
    }


def test_has_an_example_that_runs(name):
    if "open_results" in docstring(CALLABLES[name]):
        release = Path(__file__).parent / "releases" / "0.3.0"
        shutil.copytree(release / "results/posed", "results/leaves")
        Path("new").mkdir()
        shutil.copy(release / "shapes/a.csv", "new/unknown.csv")
    assert run_examples(name, CALLABLES[name]), f"{name} has no example"


def test_names_its_parameters_and_result(name):
    item = CALLABLES[name]
    text = sections(item)
    entries = re.findall(r"^[^\s:][^:\n]*", text.get("Parameters", ""), re.MULTILINE)
    assert set(re.findall(r"\w+", " ".join(entries))) == parameters(item)
    if not inspect.isclass(item) and inspect.signature(item).return_annotation not in (
        None,
        "None",
    ):
        assert "Returns" in text or "Yields" in text


@pytest.mark.parametrize("package", ["hourglass.vines.pairing", "hourglass.engines.lazy"])
def test_the_cases_by_hand_come_out_so(package):
    assert run_examples(package, import_module(package))


@pytest.mark.parametrize("name", PROPERTIES)
def test_property_is_described(name):
    assert docstring(PROPERTIES[name])
    run_examples(name, PROPERTIES[name])
