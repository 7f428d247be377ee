"""A data set's settings, complete and checked.

The schema has their defaults, choices and meanings, and `load.py` makes these.
"""

from dataclasses import dataclass
from typing import Literal

Auto = Literal["auto"]


@dataclass(frozen=True)
class TableSettings:
    x: str | None
    y: str | None
    id: str | None
    label: str | None
    sheet: str | None
    geometry: str | None
    layout: str
    closed: bool
    split: str
    decimal: str

    def axis(self, name: str) -> str | None:
        return self.x if name == "x" else self.y

    @property
    def naming_columns(self) -> dict[str, str]:
        """The columns of ids and of labels, where the user chose them."""
        chosen = {"id": self.id, "label": self.label}
        return {setting: column for setting, column in chosen.items() if column is not None}


@dataclass(frozen=True)
class MaskSettings:
    foreground: str
    threshold: int | float | Auto
    label_image: bool
    background: int | Auto
    least_size: int | Auto
    border: str
    plane: int | Auto
    pixel_size: str
    voxel_size: list[float] | None

    @property
    def chosen_plane(self) -> int | None:
        return None if self.plane == "auto" else self.plane


@dataclass(frozen=True)
class TpsSettings:
    closed: bool | Auto
    join: bool | Auto


@dataclass(frozen=True)
class SvgSettings:
    tolerance: float


@dataclass(frozen=True)
class GeojsonSettings:
    id: str | None
    label: str | None


@dataclass(frozen=True)
class GraphmlSettings:
    x: str | None
    y: str | None


@dataclass(frozen=True)
class SwcSettings:
    plane: str
    types: list[str] | str | None


@dataclass(frozen=True)
class LabelSettings:
    sheet: str | None
    tab: str | None
    id: str | None
    column: str | None
    pattern: str | None


@dataclass(frozen=True)
class AlignSettings:
    rotations: int | str
    reflections: bool
    maximum_search: bool


@dataclass(frozen=True)
class NearestSettings:
    k: int
    objective: str


@dataclass(frozen=True)
class GroupSettings:
    factors: list[str] | str | None
    unit: str | None
    exclude: list[str] | str | None
    permutations: int
    seed: int
    features: bool
    priors: str
    modes: int


@dataclass(frozen=True)
class FlightPlanSettings:
    pairs: int | Literal["all"]
    max_rows: int | Auto
    seed: int


@dataclass(frozen=True)
class ValidationSettings:
    pairs: int | Literal["auto", "all"]
    directions: int
    seed: int


@dataclass(frozen=True)
class Settings:
    name: str
    input: str
    reference: str | None

    # How files become shapes
    dimensions: int | Auto
    encoding: str | None
    table: TableSettings
    mask: MaskSettings
    tps: TpsSettings
    svg: SvgSettings
    geojson: GeojsonSettings
    graphml: GraphmlSettings
    swc: SwcSettings
    labels: LabelSettings
    components: str
    objects: str
    lonlat: str
    y_axis: str
    region: str
    crossings: str
    skip_invalid: bool

    # How they are prepared and compared
    normalize: bool | str
    centre: bool | Auto
    scale: bool | Auto
    simplify: int | float
    metric: str
    circles: int
    extended: bool
    align: AlignSettings
    nearest: NearestSettings
    exemplars: int
    engine: str

    # What a run does beside that
    groups: GroupSettings
    figures: str
    flight_plans: FlightPlanSettings
    csv_limit: int
    block_size: int | Auto
    validation: ValidationSettings

    @property
    def sources(self) -> list[str]:
        """The reference set, if there is one, and then the input: the order of the shapes."""
        return [self.reference, self.input] if self.reference else [self.input]

    @property
    def is_centred(self) -> bool:
        return bool(self.normalize) if self.centre == "auto" else self.centre

    @property
    def is_scaled(self) -> bool:
        return bool(self.normalize) if self.scale == "auto" else self.scale

    @property
    def normalized_by(self) -> str:
        return "mass" if self.normalize == "mass" else "hull"
