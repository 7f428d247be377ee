"""Which column of a sample sheet is joined to what."""

import json
import re
import warnings

import numpy as np
import pandas as pd
import pytest
from PIL import Image

from hourglass.errors import InputError
from hourglass.readers.collection import read_collection, read_shapes, usable_collection
from hourglass.settings.load import reading_settings

TRIANGLE = "x,y\n0,0\n4,0\n0,3\n"
# The sheets list the leaves in this order. 1 to 3 are `o`, and 4 to 6 are `e`.
LEAVES = [(4, "e"), (5, "e"), (6, "e"), (1, "o"), (2, "o"), (3, "o")]


@pytest.fixture
def put(tmp_path):
    def put(name, content=TRIANGLE):
        path = tmp_path / "in" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(content if isinstance(content, str) else json.dumps(content))

    return put


@pytest.fixture
def join(tmp_path):
    def join(sheet, settings=None, **labels):
        if isinstance(sheet, str):
            (tmp_path / "sheet.csv").write_text(sheet)
            sheet = tmp_path / "sheet.csv"
        chosen = reading_settings(labels={"sheet": sheet, **labels}, **settings or {})
        return read_collection(tmp_path / "in", chosen)

    return join


@pytest.fixture
def leaves(put):
    for number in range(1, 7):
        put(f"{number}.csv")


def labels_of(found):
    return "".join(shape.label or "-" for shape in found.shapes)


def sheet(header, row):
    """In `row`, {n} counts from 1 and {z} from 0, {leaf} is the name and {s} the species."""
    rows = [
        row.format(n=z + 1, z=z, leaf=leaf, s=s, rep=z % 3 + 1)
        for z, (leaf, s) in enumerate(LEAVES)
    ]
    return "\n".join([header, *rows]) + "\n"


def coco(images, per_image=2, first_id=1):
    owners = [number for number in range(1, len(images) + 1) for _ in range(per_image)]
    return {
        "images": [{"id": number, "file_name": name} for number, name in enumerate(images, 1)],
        "annotations": [
            {"id": number, "image_id": owner, "segmentation": [[0, 0, 4, 0, 0, 3]]}
            for number, owner in enumerate(owners, first_id)
        ],
    }


def long_table(header, ids):
    return f"{header},x,y\n" + "".join(f"{i},{p}\n" for i in ids for p in TRIANGLE.split()[1:])


@pytest.mark.parametrize(
    "corner", ["", "Unnamed: 0", "X", "X.1", "...1", "index", "__index_level_0__", "#", "rowid"]
)
@pytest.mark.parametrize("row", ["{n},{leaf},{s}", "{z},{leaf}.csv,{s}"])
def test_row_numbers_rank_under_any_column_that_fits(leaves, join, corner, row):
    found = join(sheet(f"{corner},leaf,kind", row))
    assert (labels_of(found), found.notes) == ("oooeee", [])


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ('"file","species"', '"{n}","{leaf}.csv","{s}"'),
        ('"file" "species"', '"{n}" "{leaf}.csv" "{s}"'),
        ('"" "leaf" "kind"', '"{n}" {leaf} "{s}"'),
        ("file\tspecies", "{n}\t{leaf}.csv\t{s}"),
        ("leaf kind", "{n} {leaf} {s}"),
        ('"kind"', '"{leaf}.csv" "{s}"'),
        ("site\tspecies", "{leaf}.csv\tx\t{s}"),
        ("file,species", "{leaf}.csv,{s},a remark"),
        ("file,species", "{leaf}.csv,{s},"),
        (",species", "{leaf}.csv,{s}"),
        (",leaf,species", "{n},{leaf}.0,{s}"),
        ("file,site,species,", "{n},{leaf}.csv,x,{s},"),
        ("Leaves\n\nfile,site,species", "{n},{leaf}.csv,x,{s}"),
        (",replicate,species", "{leaf},{rep},{s}"),
        (",plant_id,species", "{leaf},{rep},{s}"),
        ("id,file,species", "{n},{leaf}.csv,{s}"),
        ("order,leaf_id,species", "{n},{leaf},{s}"),
        ("tray,leaf,species", "{rep},{leaf},{s}"),
        ("day,leaf,species", "{n},{leaf},{s}"),
        ("Unnamed: 0.1,Unnamed: 0,id,kind", "{z},{n},{leaf},{s}"),
    ],
)
def test_the_plain_key_is_found(leaves, join, header, row):
    assert labels_of(join(sheet(header, row))) == "oooeee"


@pytest.mark.parametrize("writer", ["to_csv", "to_excel", "to_parquet"])
def test_a_sorted_frame_saved_by_pandas(leaves, join, tmp_path, writer):
    frame = pd.DataFrame(LEAVES, columns=["leaf", "kind"], index=range(1, 7)).sort_values("leaf")
    path = tmp_path / f"sheet.{writer[3:].replace('excel', 'xlsx')}"
    getattr(frame, writer)(path)
    assert labels_of(join(path)) == "oooeee"


def test_a_few_names_outrank_many_row_numbers(leaves, join):
    found = join(",file,species\n1,6.csv,e\n2,7.csv,e\n3,8.csv,o\n4,9.csv,o\n")
    assert labels_of(found) == "-----e"
    assert "1 of 6 shapes and 1 of 4 rows matched" in found.joins[0]


def test_labels_with_spaces_stay_one_column(put, join):
    put("a.csv")
    put("b.csv")
    found = join("species\nred oak\nwhite oak\n")
    assert labels_of(found) == "red oakwhite oak"
    assert found.joins[0].endswith("gave its 2 labels to the 2 shapes in order.")


@pytest.mark.parametrize(
    ("header", "row", "cause", "key"),
    [
        ("order,leaf,species", "{n},{leaf},{s}", "'order' and 'leaf' both", "leaf"),
        ("id,leaf_id,species", "{n},{leaf},{s}", "'id' and 'leaf_id' both", "leaf_id"),
        (",file,species", "{leaf},IMG{n}.jpg,{s}", "'file' names no file.*'IMG1.jpg'", "1"),
        (",day,species", "{leaf},{n},{s}", "number 1 and 'day' both", "1"),
        (",sample,species", "{leaf},{rep},{s}", "'sample' and number 1 both", "1"),
        (",,species", "{leaf},{n},{s}", "number 1 and number 2 both", "1"),
    ],
)
def test_a_doubt_is_refused_with_a_remedy_that_works(leaves, join, header, row, cause, key):
    with pytest.raises(InputError, match=f"sheet.csv: .*{cause}.*labels.id to .*'{key}'"):
        join(sheet(header, row))
    found = join(sheet(header, row), id=int(key) if key.isdigit() else key)
    assert (labels_of(found), found.notes) == ("oooeee", [])


def test_row_numbers_alone(leaves, put, join):
    found = join(sheet(",species", "{leaf},{s}"))
    assert labels_of(found) == "oooeee"
    assert "may be only row numbers" in found.notes[0]
    with pytest.raises(InputError, match="start at 0 and no shape is named '0'"):
        join(sheet(",species", "{z},{s}"))
    put("0.csv")
    assert labels_of(join(sheet(",species", "{z},{s}"))) == "eeeooo-"


def test_the_join_is_told_and_only_the_library_asks_for_a_label(leaves, join, tmp_path):
    path = tmp_path / "sheet.csv"
    assert join(sheet(",file,species", "{n},{leaf}.csv,{s}")).joins == [
        f"{path}: joined its column 'file' to the shapes' file names; 6 of 6 shapes and 6 of 6 "
        "rows matched. The labels are its column 'species'."
    ]
    assert join(sheet("file,u,v", "{leaf},{s},{s}")).notes == []
    with warnings.catch_warnings(action="error"):
        usable_collection(tmp_path / "in", reading_settings(labels={"sheet": path}))
    with pytest.warns(UserWarning, match=r"plainly the label\. Name it with labels\.column"):
        read_shapes(tmp_path / "in", labels={"sheet": path})


@pytest.mark.parametrize("header", ["image_id", "ImageID", "image", "img.id", "Photo No"])
def test_an_image_column_is_joined_to_images(put, join, header):
    put("cells.json", coco(["a.jpg", "b.jpg", "c.jpg"]))
    found = join(f"{header},drug\n1,x\n2,y\n3,z\n")
    assert labels_of(found) == "xxyyzz"
    assert "the ids of the shapes' images" in found.joins[0]


def test_images_named_by_numbers(put, join):
    put("cells.json", coco(["2.jpg", "1.jpg"]))
    for header, expected in [("image_id", "xxyy"), ("image", "yyxx"), ("well", "yyxx")]:
        assert labels_of(join(f"{header},drug\n1,x\n2,y\n")) == expected
    assert labels_of(join("id,drug\n1,x\n2,y\n")) == "xy--"


def test_an_image_column_is_never_joined_to_objects(put, join):
    put("a.csv", long_table("cell", [1, 2]))
    for labels in ({}, {"id": "image_id"}):
        with pytest.raises(InputError, match=r"names no file or image.*call it 'id'"):
            join("image_id,drug\n1,x\n2,y\n", **labels)
    assert labels_of(join("id,drug\n1,x\n2,y\n")) == "xy"
    put("a.csv", long_table("image_id", [1, 2]))
    assert labels_of(join("image_id,drug\n1,x\n2,y\n")) == "xy"


def test_an_image_id_of_two_annotation_files_is_no_key(put, join):
    put("p.json", coco(["a.jpg"]))
    put("q.json", coco(["b.jpg"], first_id=3))
    with pytest.raises(InputError, match=r"such as 'a\.jpg'"):
        join("image_id,drug\n1,x\n")


def test_ids_within_a_file_are_no_rival_and_row_numbers_are_no_ids(put, join):
    put("p.csv", long_table("id", [1, 2]))
    found = join(",image,cell,drug\n1,p,2,y\n2,p,1,x\n3,q,1,z\n4,q,2,z\n", column="drug")
    assert labels_of(found) == "xy"
    assert "and its column 'cell' to their ids" in found.joins[0]
    with pytest.raises(InputError, match="'id' and 'cell' could each pick"):
        join("id,image,cell,drug\n1,p,2,y\n2,p,1,x\n")


def test_an_id_outranks_the_label_that_files_are_named_after(put, join):
    put("o.csv", long_table("id", [1, 2, 3]))
    put("e.csv", long_table("id", [4, 5, 6]))
    assert labels_of(join("id,species\n1,o\n2,o\n3,e\n4,e\n5,e\n6,e\n")) == "eeeooe"


@pytest.mark.parametrize(
    "pattern",
    ["{}_cp_masks", "{}-Mask", "mask_{}", "{}.tif_mask", "{}_Simple Segmentation", "v2_{}out"],
)
@pytest.mark.parametrize("cell", ["{}.tif", "{}", r"D:\raw\{}.czi", "{}.ome.tif"])
def test_masks_are_named_after_their_photographs(tmp_path, join, pattern, cell):
    pixels = np.zeros((12, 22), np.uint8)
    pixels[2:9, 2:9] = 1
    pixels[2:9, 12:19] = 2
    (tmp_path / "in").mkdir()
    for well in ("A01", "A02"):
        Image.fromarray(pixels).save(tmp_path / "in" / f"{pattern.format(well)}.png")
    rows = f",image,drug\n1,{cell.format('A02')},y\n2,{cell.format('A01')},x\n"
    assert labels_of(join(rows, {"mask": {"label_image": True}})) == "xxyy"


def test_an_affix_is_dropped_only_where_that_is_safe(put, join):
    put("A_mask.csv")
    put("A_seg.csv")
    with pytest.raises(InputError, match=r"it has 'A\.tif'.*such as 'A_mask\.csv'") as caught:
        join("image,drug\nA.tif,x\n", id="image")
    assert "labels.id" not in str(caught.value)
    put("A.csv")
    assert labels_of(join("image,drug\nA.tif,x\n")) == "x--"


def test_an_exact_match_does_not_outweigh_the_column_of_images(put, join):
    put("p_mask.csv", long_table("id", ["a", "b"]))
    put("q_mask.csv", long_table("id", ["c", "d"]))
    with pytest.raises(InputError, match="'image' and 'drug' both"):
        join("image,drug\np.tif,a\nq.tif,b\n")
    assert labels_of(join("image,drug\np.tif,a\nq.tif,b\n", id="image")) == "aabb"


def test_numbers_do_not_match_what_is_left_of_a_name(put, join):
    put("leaf1.csv")
    put("leaf2.csv")
    for header in ("", "replicate"):
        with pytest.raises(InputError, match="no column names the shapes"):
            join(f"{header},kind\n1,x\n2,y\n")


def labelme(image):
    return {"imagePath": image, "shapes": [{"points": [[0, 0], [4, 0], [0, 3]]}]}


def tps(image):
    return f"LM=0\nOUTLINES=1\nPOINTS=3\n0 0\n4 0\n0 3\nIMAGE={image}\n"


@pytest.mark.parametrize(
    "files",
    [
        {"c.json": coco(["p/a.jpg", "q\\a.jpg", "q/b.jpg"], 1)},
        {"p/c.json": coco(["a.jpg"], 1), "q/c.json": coco(["a.jpg", "b.jpg"], 1)},
        {
            "p/a.json": labelme("a.jpg"),
            "q/a.json": labelme("./a.jpg"),
            "r/b.json": labelme("../q/b.jpg"),
        },
        {"p/s.tps": tps("a.jpg"), "q/s.tps": tps("a.jpg") + tps("b.jpg")},
    ],
    ids=["one COCO file", "two COCO files", "labelme", "TPS"],
)
def test_one_name_in_two_folders_is_two_images(put, join, files):
    for name, content in files.items():
        put(name, content)
    put("p/a.jpg", "a photograph")
    found = join("image,drug\nD:\\all\\p\\a.jpg,x\nq/a,y\nb.jpg,z\n")
    assert [origin.image for origin in found.origins] == ["p/a.jpg", "q/a.jpg", "b.jpg"]
    assert (labels_of(found), found.problems) == ("xyz", [])
    found = join("image,drug\na.jpg,x\nb.jpg,z\n")
    assert labels_of(found) == "xxz"
    assert any("several images are named 'a.jpg'" in note for note in found.notes)
    with pytest.raises(InputError, match=re.escape("its path, such as 'p/a.jpg'")):
        join("image,drug\na.jpg,x\na.jpg,y\n")


def test_two_files_may_name_one_image(put, join):
    put("p/a.json", labelme("../photos/a.jpg"))
    put("q/a.json", labelme("..\\photos\\a.jpg"))
    assert [origin.image for origin in join("image,drug\na.jpg,x\n").origins] == ["a.jpg"] * 2
