"""The analysis in plain sentences, each with its numbers."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from hourglass.pipeline.plan import Plan

Row = dict[str, Any]
LEVEL = 0.05
MOST_NAMED = 6
# An outlier score under this is not worth a sentence.
ODD = 1.5


def listed(items: list[str]) -> str:
    if len(items) > MOST_NAMED:
        items = [*items[: MOST_NAMED - 1], f"{len(items) - MOST_NAMED + 1} more"]
    return " and ".join(filter(None, (", ".join(items[:-1]), items[-1])))


def of_pairs(pairs: list[Row]) -> Iterator[str]:
    tested = sorted((pair for pair in pairs if "p" in pair), key=lambda pair: -pair["r2"])
    if len(pairs) == 1 and not tested:
        yield f"Pairs of groups were not compared: {pairs[0]['note']}."
    elif len(pairs) > 1:
        clear = [
            f"{pair['group_a']} from {pair['group_b']} (p = {pair['p_adjusted']:.2g})"
            for pair in tested
            if pair["p_adjusted"] < LEVEL
        ]
        start = f"After adjusting for {len(tested)} comparisons"
        if len(clear) == len(tested) > MOST_NAMED:
            yield f"{start}, every group differs from every other."
        elif clear:
            verb = "pairs differ" if clear[1:] else "pair differs"
            yield f"{start}, {len(clear)} {verb}: {listed(clear)}."
        else:
            yield f"{start}, no one pair of groups differs clearly."


def of_spread(test: Row, differs: bool) -> Iterator[str]:
    if "p" not in test:
        yield f"Their spread was not tested: {test['note']}."
    elif test["p"] < LEVEL:
        least, *_, most = sorted(test["spreads"], key=test["spreads"].get) * 2
        caution = " So the result may reflect spread rather than typical shape." * differs
        yield (
            f"The groups{' also' * differs} differ in spread "
            f"(F = {test['f']:.3g}, p = {test['p']:.2g}): "
            f"{most} varies most, at {test['spreads'][most]:.3g} from its centre on average, and "
            f"{least} least, at {test['spreads'][least]:.3g}.{caution}"
        )
    else:
        yield f"There is no clear difference in spread (F = {test['f']:.3g}, p = {test['p']:.2g})."


def of_factor(name: str, tests: list[Row], analysed: int) -> Iterator[str]:
    overall, *rest = tests
    if "p" not in overall:
        yield f"There is no test of {name}: {overall['note']}."
        return
    differs = overall["p"] < LEVEL
    what = f"{name}, taken as a trend in its numbers" if overall["is_trend"] else name
    given = f", allowing for {listed(overall['given'])}" if overall["given"] else ""
    yield (
        f"{'Shape differs' if differs else 'There is no clear difference in shape'} "
        f"by {what}{given}: it accounts for {overall['r2']:.1%} of the variation "
        f"(PERMANOVA, F = {overall['f']:.3g}, p = {overall['p']:.2g}, {overall['n']} shapes)."
    )
    if "note" in overall:
        yield f"Note that {overall['note']}."
    if overall["n"] < analysed:
        yield f"That leaves out {analysed - overall['n']} with a missing value."
    if rest:
        yield from of_pairs(rest[:-1]) if differs else ()
        yield from of_spread(rest[-1], differs)


def of_accuracy(name: str, score: Row, unit: str | None) -> str:
    outside = f" from another {unit}" if unit else ""
    verdict = (
        "" if score["hits"] > score["guessed"] else " So neighbours do no better than that guess."
    )
    return (
        f"The nearest neighbour{outside} has the same {name} for "
        f"{score['hits'] / score['of']:.1%} of the shapes ({score['hits']} of {score['of']}); "
        f"always guessing the largest group, {score['largest']}, "
        f"gets {score['guessed'] / score['of']:.1%}.{verdict}"
    )


def findings(plan: Plan, found: Row, tests: list[Row]) -> list[str]:
    """Return paragraphs: one for each factor, then accuracy, odd shapes and cautions."""
    analysed, paragraphs = len(found["sample"]), []
    if found["reason"]:
        paragraphs.append(
            f"There are no group tests, outlier scores or figures: {found['reason']}."
        )
    elif not found["factors"]:
        columns = f" from {listed(list(plan.manifest['sheet']))}" if plan.manifest["sheet"] else ""
        remedy = (
            f"Choose --factors{columns}" if columns else "Use subfolders, or a sheet with --labels"
        )
        paragraphs.append(f"No groups were tested, as the shapes have no labels. {remedy}.")
    else:
        for name in found["factors"]:
            own = [test for test in tests if test["factor"] == name]
            paragraphs.append(" ".join(of_factor(name, own, analysed)))
    if 0 < analysed < found["count"]:
        paragraphs.append(
            f"The tests, the dendrogram and the map's axes are from a seeded random sample of "
            f"{analysed} of the {found['count']} shapes."
        )
    unit = None if plan.is_search else found["unit"]
    paragraphs += [of_accuracy(k, score, unit) for k, score in found["accuracy"].items() if score]

    scores = found.get("scores", [])
    if odd := sorted(((s, i) for i, s in enumerate(scores) if s and s >= ODD), reverse=True):
        whom = "its group" if found["grouping"] else "the others"
        names = listed([f"{plan.names[i]} ({score:.1f})" for score, i in odd])
        paragraphs.append(
            f"Odd shapes, by how many times the usual distance each is from {whom}: {names}."
        )
    source = "image" if "image" in plan.manifest["own"] else "file"
    files = Counter(plan.manifest["own"][source])
    if not found["unit"] and 1 < len(files) < found["count"] and any("p" in t for t in tests):
        paragraphs.append(
            "Each shape was taken as independent, although some have the same source. If that is "
            f"one image or animal, these p-values are too small: add --unit {source}."
        )
    return paragraphs
