"""What a column's header says that it holds. The patterns match what `words` returns."""

import re

PICTURES = "file|image|img|photo|photograph|picture|micrograph|scan|fov"
OBJECTS = "shape|specimen|cell|object|roi|annotation|outline|feature"
NUMBERED = "_?(id|name|number|num|no|nr|index)"

# What R, pandas and spreadsheets call the numbers of the rows, also once saved a second time.
ROW_NUMBERS = re.compile(
    r"|(unnamed|x|index_level|level)(_?\d+)*|index|v1|var1|column_?1"
    r"|row_?(names?|id|number|index)?"
)
FILE = re.compile(rf"(.*_)?(?<!in_)(?<!per_)(({PICTURES})({NUMBERED}|_?path)?|path)|.*file_?name.*")
IMAGE_ID = re.compile(rf"(.*_)?({PICTURES})_?id")
IMAGE_COUNTER = re.compile(rf"(.*_)?({PICTURES})_?(number|num|no|nr|index)")
SHAPE = re.compile(rf"id|name|({OBJECTS})({NUMBERED})?")
OBJECT = re.compile(rf"({OBJECTS}|entity)({NUMBERED})?")
CENTROID = re.compile(r"(.*_)?(centroid(_.*)?|cent(er|re)_?[xy](_.*)?|[xy]_cent(er|re))")
OBJECT_ID = re.compile(r"(cell|object|roi|shape|annotation)_?id")
CENTROID_X = re.compile(r"(.*_)?(centroid|cent(er|re))_?x|x(_?(centroid|cent(er|re)))?")
MEASURE = re.compile(r"(.*_)?(area|perim|perimeter|volume|circ|circularity|solidity)(_.*)?")
PLANE = re.compile(r"(global_)?z(_?(index|level|plane|slice|layer))?")
SAMPLE = re.compile(rf"(sample|individual)({NUMBERED})?")
ANY_ID = re.compile(r".*_(id|name)")
# A column of days or replicates may hold the same small numbers as ids, so its name must say so.
ID_WITHIN_FILE = re.compile(r"(cell|object|roi|shape|mask|annotation)?_?(id|number|label)?")
DESIGN = re.compile(
    r"(.*_)?(rep|replicate|repeat|day|week|hour|time|timepoint|batch|block|dose|age|stage|count)s?"
    rf"({NUMBERED})?"
)


def words(header: str) -> str:
    """Spell `ImageID`, `image.id` and `Image ID` alike, as `image_id`."""
    # readr calls an unnamed column "...1".
    header = re.sub(r"^\.\.\.\d+$", "", header)
    header = re.sub(r"(?<=[a-z])(?=[A-Z])", "_", header)
    return re.sub(r"[\W_]+", "_", header).strip("_").lower()


def says(header: str, *patterns: re.Pattern[str]) -> bool:
    return any(pattern.fullmatch(words(header)) for pattern in patterns)
