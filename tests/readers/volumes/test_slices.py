import numpy as np
import pytest
import tifffile
from counting import collect
from PIL import Image

from hourglass.errors import InputError

# No two slices are alike, so any other order gives another surface.
CONE = np.array([np.hypot(*np.indices((16, 18)) - 7.3) < 1 + n / 2 for n in range(12)]) * np.uint8(
    9
)


def write(folder, pattern, numbers=range(1, 13)):
    for number, layer in zip(numbers, CONE, strict=False):
        path = folder / pattern.format(number)
        path.parent.mkdir(parents=True, exist_ok=True)
        Image.fromarray(layer).save(path)


@pytest.mark.parametrize("pattern", ["{}.png", "a7_z{}_c1.tif", "rec{:04}.bmp", "z{:.1f}um.png"])
def test_slices_are_stacked_in_natural_order(tmp_path, pattern):
    write(tmp_path / "in", pattern, np.arange(12) / 2 if "um" in pattern else range(1, 13))
    np.save(tmp_path / "a.npy", CONE)
    [stacked], [whole] = (collect(tmp_path / name, dimensions=3).shapes for name in ("in", "a.npy"))
    assert np.array_equal(stacked.vertices, whole.vertices)


def test_names_and_labels(tmp_path):
    for pattern in ("ctrl/m.1/s{}.png", "drug/m2/s{}.png", "drug/e1_z{}.tif", "drug/e2_z{}.tif"):
        write(tmp_path, pattern)
    assert [(s.name, s.label) for s in collect(tmp_path, dimensions=3).shapes] == [
        ("m.1", "ctrl"),
        *((name, "drug") for name in ("e1", "e2", "m2")),
    ]


def test_the_slices_state_the_size(tmp_path):
    stated = {"imagej": True, "resolution": (2, 2), "metadata": {"unit": "um", "spacing": 3}}
    for number, layer in enumerate(CONE):
        tifffile.imwrite(tmp_path / f"{number}.tif", layer, **stated)
    [shape] = collect(tmp_path, dimensions=3).shapes
    assert np.ptp(shape.vertices, axis=0) == pytest.approx([6.5, 6.5, 36], abs=1.3)


@pytest.mark.parametrize(
    ("patterns", "numbers", "cause"),
    [
        (["s{}.png"], [1, 2, 4, 5], "s4.png follows s2.png"),
        (["s{}.png", "s0{}.png"], [1, 2], "not evenly numbered"),
        (["a1_{}.png", "a2_{}.png"], [1, 2, 3], "names that differ in one number"),
        (["s_z{}.png"], range(-3, 3), "single image"),
        (["s{}.png"], [1], "single image"),
    ],
)
def test_a_doubt_is_refused(tmp_path, patterns, numbers, cause):
    for pattern in patterns:
        write(tmp_path, pattern, numbers)
    with pytest.raises(InputError, match=cause):
        collect(tmp_path, dimensions=3)


def test_images_of_two_sizes_are_no_volume(tmp_path):
    write(tmp_path, "s{}.png")
    Image.fromarray(CONE[0, 1:]).save(tmp_path / "s13.png")
    with pytest.raises(InputError, match=r"s13\.png: differs in size"):
        collect(tmp_path, dimensions=3)
