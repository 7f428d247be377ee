"""The few lines that end a run."""

from pathlib import Path

from hourglass.escaping import counted, printable
from hourglass.pipeline.keys import is_current
from hourglass.result_folder import LEDGER, content_of, published
from hourglass.settings import Settings, pose_of
from hourglass.store.files import read_json

SHOWN = (
    "report.html",
    "groups.csv",
    "shapes.csv",
    "figures/",
    "distances_integral.csv",
    "distances_max.csv",
    "pairs.parquet",
    "neighbours.csv",
)


def describe_pose(settings: Settings) -> str:
    done = [
        word
        for word, on in zip(("centred", "scaled"), pose_of(settings).values(), strict=True)
        if on
    ]
    by = " by mass" * (settings["normalize"] == "mass")
    return " and ".join(done) + by if done else "neither centred nor scaled"


def account(folder: Path) -> str:
    record, verdict = read_json(folder / "run.json"), read_json(folder / "validation.json")
    labels = f" with {counted(record['labels'], 'label')}" if record["labels"] else ""
    labels += f" ({record['references']} are the reference)" if record["references"] else ""
    raw = " (--raw turns that off)" if any(pose_of(record["settings"]).values()) else ""
    lines = [
        f"Read {counted(record['shapes'], 'shape')}{labels}, "
        f"{describe_pose(record['settings'])}{raw}."
    ]
    lines += record["joins"]
    if (metric := record["settings"]["metric"]) != "bottleneck":
        lines.append(f"The metric is {metric}.")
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
    lines += [
        f"Validated every shape and {verdict['pairs_checked']} of "
        f"{counted(record['pairs'], 'pair')} against gudhi; "
        f"worst error {verdict['worst_error']:.1e}.",
    ]
    return "\n".join(map(printable, lines))


def warnings_of(folder: Path) -> list[str]:
    """These come last, where they are seen."""
    return [f"WARNING: {printable(text)}" for text in read_json(folder / "run.json")["warnings"]]


def summary(folder: Path, settings: Settings) -> str:
    """Speak of results only if they are those of these settings and input files."""
    if not is_current(folder, settings):
        earlier = " The results there are an earlier run's." * (folder / "run.json").exists()
        return f"The run in {printable(str(folder))} is not finished.{earlier}"
    ours = published(folder)
    written = [name for name in SHOWN if any(file.startswith(name) for file in ours)]
    if "pairs.parquet" in written and "distances_max.csv" not in written:
        written += ["distances_integral.npy", "distances_max.npy"]
    lines = [*read_json(folder / "run.json")["findings"]]
    lines += [
        f"{name} was left out: a file that is not ours is in its way."
        for name in content_of(folder / LEDGER)["left_out"]
    ]
    lines += [f"Results are in {folder}: {', '.join(written)}."]
    return "\n".join([account(folder), *map(printable, lines), *warnings_of(folder)])
