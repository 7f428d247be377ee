"""The few lines that end a run."""

from pathlib import Path

from hourglass.base.result_folder import RECORD, VERDICT, published, read_ledger
from hourglass.base.text import counted, printable
from hourglass.compare.directions import Quadrature, directions_for
from hourglass.compare.phrases import Phrases
from hourglass.pipeline.checks.verdict import Verdict
from hourglass.pipeline.messages.run_record import RunRecord
from hourglass.pipeline.plan.keys import is_current
from hourglass.pipeline.plan.manifest import Simplification
from hourglass.settings.types import Settings
from hourglass.store.documents import read_document

SHOWN = (
    "report.html",
    "groups.csv",
    "measures.csv",
    "modes.csv",
    "shapes.csv",
    "shapes.parquet",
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


def describe_shapes(record: RunRecord, phrases: Phrases) -> str:
    sentence = f"Read {counted(record.shapes, 'shape')}{phrases.where}"
    if record.labels:
        sentence += f" with {counted(record.labels, 'label')}"
    if record.references:
        sentence += f" ({record.references} are the reference)"
    sentence += f", {describe_pose(record.settings)}"
    if record.settings.is_centred or record.settings.is_scaled:
        sentence += " (--raw turns that off)"
    return f"{sentence}."


def describe_quadrature(errors: Quadrature) -> str:
    error = ""
    if errors.median_error is not None:
        error = (
            f", with an estimated error of {errors.median_error:.1%} (the median; at worst "
            f"{errors.worst_error:.1%})"
        )
    return (
        f"Each of {errors.circles} great circles of directions is exact. An integral is their "
        f"quadrature{error}, and a maximum is a lower bound."
    )


def describe_simplification(simplified: Simplification, caveat: str) -> str:
    bound = simplified.distance_bound
    sentences = [
        f"Simplified {simplified.vertices_before} vertices to {simplified.vertices_after}.",
        f"No integral moved by more than {bound['integral']:.3g}, "
        f"and no maximum by more than {bound['maximum']:.3g}.",
    ]
    if caveat:
        sentences.append(caveat)
    if move := simplified.measured_move:
        sentences.append(
            f"Measured on {counted(move.pairs, 'random pair')}, the largest moves were "
            f"{move.largest['integral']:.2g} and {move.largest['maximum']:.2g}."
        )
    return " ".join(sentences)


def account(folder: Path) -> str:
    """Say what was read, what was done to it, and what was validated."""
    record = read_document(folder / RECORD, RunRecord)
    verdict = read_document(folder / VERDICT, Verdict)
    phrases = directions_for(record.dimensions, record.settings.circles).phrases
    lines = [describe_shapes(record, phrases), *record.joins]
    if record.template is not None:
        lines.append(f"The shapes were turned to a common pose, starting from {record.template}.")
    lines += record.changes
    if record.settings.exemplars and not record.exemplars:
        lines.append("There are no more shapes than exemplars, so all pairs were compared.")
    if record.pairs_computed < record.pairs:
        ready = record.pairs - record.pairs_computed
        lines.append(
            f"{counted(record.pairs_computed, 'pair')} had to be computed; {ready} were ready."
        )
    if record.settings.metric != "bottleneck":
        lines.append(f"The metric is {record.settings.metric}.")
    if record.quadrature:
        lines.append(describe_quadrature(record.quadrature))
    for entries, what in (
        (record.skipped, "invalid input(s) were skipped"),
        (record.notes, "note(s) on the input"),
    ):
        if entries:
            lines.append(f"{len(entries)} {what}; see run.json. First: {entries[0]}")
    if record.simplification:
        caveat = phrases.simplified if record.template is None else phrases.simplified_and_posed
        lines.append(describe_simplification(record.simplification, caveat))
    if record.infinite_pairs:
        lines.append(
            f"{record.infinite_pairs} of {record.pairs} distances are infinite: the shapes "
            f"have different numbers of components. Use {phrases.remedies}."
        )
    lines.append(
        f"Validated every shape and {verdict.pairs_checked} of {counted(record.pairs, 'pair')} "
        f"against gudhi; worst error {verdict.worst_error:.1e}."
    )
    return "\n".join(map(printable, lines))


def warnings_of(folder: Path) -> list[str]:
    """These come last, where they are seen."""
    record = read_document(folder / RECORD, RunRecord)
    return [f"WARNING: {printable(text)}" for text in record.warnings]


def describe_files(folder: Path) -> list[str]:
    ledger = read_ledger(folder)
    left_out = ledger.left_out if ledger else []
    lines = [f"{name} was left out: a file that is not ours is in its way." for name in left_out]
    ours = published(folder)
    written = [name for name in SHOWN if any(file.startswith(name) for file in ours)]
    if "pairs.parquet" in written and "distances_max.csv" not in written:
        written += ["distances_integral.npy", "distances_max.npy"]
    return [*lines, f"Results are in {folder}: {', '.join(written)}."]


def summary(folder: Path, settings: Settings) -> str:
    """Speak of results only if they are those of these settings and input files."""
    if not is_current(folder, settings):
        message = f"The run in {printable(str(folder))} is not finished."
        if (folder / RECORD).exists():
            message += " The results there are an earlier run's."
        return message
    lines = read_document(folder / RECORD, RunRecord).findings + describe_files(folder)
    return "\n".join([account(folder), *map(printable, lines), *warnings_of(folder)])
