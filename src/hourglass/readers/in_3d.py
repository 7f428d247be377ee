"""What reading does differently for shapes in 3D, whatever their format."""

from collections.abc import Sequence
from pathlib import Path

from hourglass.errors import InputError
from hourglass.readers.meshes.components import Pieces
from hourglass.readers.names import Origin
from hourglass.readers.notes import largest_piece_note
from hourglass.settings.types import Settings
from hourglass.shapes.building.drawing import Role
from hourglass.shapes.complex import Complex, first_in_each_dimension


def chosen_pieces(file: Path, shape: Complex, components: str, notes: list[str]) -> list[Complex]:
    """Return what the setting `components` makes of a mesh or a neuron."""
    if components == "all" or (pieces := Pieces(shape)).count == 1:
        return [shape]
    if components == "each":
        return pieces.each()
    largest, share, is_around = pieces.largest()
    which = "outermost" if is_around else "largest"
    notes.append(largest_piece_note(file, pieces.count, share, pieces.size_name, which))
    return [largest]


def shared_dimensions(shapes: Sequence[Complex], origins: Sequence[Origin]) -> int:
    """Return those of the shapes, or name a file of each kind."""
    first = {count: origins[at].file for count, at in first_in_each_dimension(shapes).items()}
    if len(first) > 1:
        raise InputError(
            f"planar and 3D shapes cannot be mixed: {first[2]} is planar, and {first[3]} "
            "is in 3D. Read each kind apart, with a pattern such as 'folder/*.ply', or pass "
            "--dimensions 3 to read flat meshes, neurons and stacks in 3D too."
        )
    return next(iter(first), 2)


def refuse_planar_settings(settings: Settings, origins: Sequence[Origin]) -> None:
    """Refuse what means nothing for these 3D shapes."""
    are_volumes = all(origin.role is Role.TRACED for origin in origins)
    if settings.region == "filled" or (settings.region != "auto" and not are_volumes):
        refused = f"region={settings.region}"
        remedy = "Set it to auto; only a volume takes outline or holes, for its cavities"
    # The extended transform implies the joining, and is refused under its own name.
    elif settings.crossings == "join" and not settings.extended:
        refused, remedy = "crossings=join", "Set it to keep"
    elif settings.y_axis == "down":
        refused, remedy = "y_axis=down", "Set it to auto; a common pose can mirror shapes"
    elif settings.lonlat == "project":
        refused, remedy = "lonlat=project", "Set it to auto"
    elif settings.swc.plane != "xy":
        refused, remedy = f"swc.plane={settings.swc.plane}", "Leave it out, or set dimensions to 2"
    else:
        return
    raise InputError(f"the setting {refused} is for planar shapes, and these are in 3D. {remedy}.")
