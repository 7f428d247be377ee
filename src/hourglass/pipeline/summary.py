"""The few lines that end a run."""

from pathlib import Path

from hourglass.escaping import counted, printable
from hourglass.pipeline.keys import is_current
from hourglass.result_folder import LEDGER, content_of, published
from hourglass.setting_types import Settings
from hourglass.settings import settings_of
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
    steps = {"centred": settings.is_centred, "scaled": settings.is_scaled}
    done = " and ".join(word for word, is_done in steps.items() if is_done)
    if not done:
        return "neither centred nor scaled"
    return f"{done} by mass" if settings.normalize == "mass" else done


def account(folder: Path) -> str:
    record = read_json(folder / "run.json")
    verdict = read_json(folder / "validation.json")
    settings = settings_of(record["settings"])
    labels = f" with {counted(record['labels'], 'label')}" if record["labels"] else ""
    labels += f" ({record['references']} are the reference)" if record["references"] else ""
    raw = " (--raw turns that off)" if settings.is_centred or settings.is_scaled else ""
    lines = [f"Read {counted(record['shapes'], 'shape')}{labels}, {describe_pose(settings)}{raw}."]
    lines += record["joins"]
    if settings.metric != "bottleneck":
        lines.append(f"The metric is {settings.metric}.")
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
