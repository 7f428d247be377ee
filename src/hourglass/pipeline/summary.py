"""The few lines that end a run."""

from pathlib import Path

from hourglass.escaping import printable
from hourglass.pipeline.keys import is_current
from hourglass.settings import Settings, pose_of
from hourglass.store.files import read_json

SHOWN = (
    "distances_integral.csv",
    "distances_max.csv",
    "pairs.parquet",
    "neighbours.csv",
    "report.html",
)


def describe_pose(settings: Settings) -> str:
    done = [
        word
        for word, on in zip(("centred", "scaled"), pose_of(settings).values(), strict=True)
        if on
    ]
    by = " by mass" * (settings["normalize"] == "mass")
    return " and ".join(done) + by if done else "neither centred nor scaled"


def findings(folder: Path) -> str:
    record, verdict = read_json(folder / "run.json"), read_json(folder / "validation.json")
    labels = f" with {record['labels']} labels" if record["labels"] else ""
    labels += f" ({record['references']} are the reference)" if record["references"] else ""
    raw = " (--raw turns that off)" if any(pose_of(record["settings"]).values()) else ""
    lines = [f"Read {record['shapes']} shapes{labels}, {describe_pose(record['settings'])}{raw}."]
    for key, what in (
        ("skipped", "invalid input(s) were skipped"),
        ("notes", "note(s) on the input"),
    ):
        if record[key]:
            lines.append(f"{len(record[key])} {what}; see run.json. First: {record[key][0]}")
    if simplified := record["simplification"]:
        lines.append(
            "Simplified {vertices_before} vertices to {vertices_after}. No integral moved by more "
            "than {distance_bound[integral]:.3g}, and no maximum by more than "
            "{distance_bound[maximum]:.3g}.".format(**simplified)
        )
    if record["infinite_pairs"]:
        lines.append(
            f"{record['infinite_pairs']} of {record['pairs']} distances are infinite: the shapes "
            "have different numbers of components. Use --extended, or components=largest."
        )
    lines += record["warnings"]
    lines += [
        f"Validated every shape and {verdict['pairs_checked']} of {record['pairs']} pairs against "
        f"gudhi; worst error {verdict['worst_error']:.1e}.",
    ]
    return "\n".join(map(printable, lines))


def summary(folder: Path, settings: Settings) -> str:
    """Speak of results only if they are those of these settings and input files."""
    if not is_current(folder, settings):
        earlier = " The results there are an earlier run's." * (folder / "run.json").exists()
        return f"The run in {printable(str(folder))} is not finished.{earlier}"
    written = [name for name in SHOWN if (folder / name).exists()]
    if "pairs.parquet" in written and "distances_max.csv" not in written:
        written[:0] = ["distances_integral.npy", "distances_max.npy"]
    return f"{findings(folder)}\nResults are in {printable(str(folder))}: {', '.join(written)}."
