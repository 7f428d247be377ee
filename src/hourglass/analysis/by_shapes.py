"""What an `Analysis` needs the shapes themselves for: plain measures, and averages to draw."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from hourglass.analysis.analyse import Answers
from hourglass.analysis.averages.axes import along_axes
from hourglass.analysis.averages.modes import clusters_of, modes_of, shares_of
from hourglass.analysis.averages.outlines import outlines_of
from hourglass.analysis.averages.results import MOST_AXES, Modes, Trend
from hourglass.analysis.averages.trends import trend_of
from hourglass.analysis.averages.weighted import Posing
from hourglass.analysis.columns import SIZE
from hourglass.analysis.descriptions import description_of
from hourglass.analysis.group_measures import Quartiles, adjusted_quartiles, group_measures
from hourglass.analysis.measured import Measured, link_of_axis, table_of, usable
from hourglass.analysis.question import Question
from hourglass.analysis.results import Analysis, GroupMeasure, Morphology
from hourglass.morphology.measures import AnyMeasures
from hourglass.stats.permutation.study import Study
from hourglass.stats.permutation.why_untested import MOST_LEVELS


def morphology_of(
    answers: Answers, question: Question, measures: Mapping[int, AnyMeasures], posed: Posing
) -> Morphology:
    analysis, study = answers.analysis, answers.study
    everyone = table_of([measures[i] for i in analysis.scope.rows])
    table = list(measures_by_group(analysis, question, study, everyone))
    plane = analysis.embedding.map
    axes = np.array(plane.plane() if plane else []).T
    namers = with_sizes(everyone, analysis, question) if question.compares_sizes else everyone
    links = [link_of_axis(axis, usable(namers)) for axis in axes]
    if not study or not plane:
        return Morphology(table, links, modes_asked=question.modes)
    along = along_axes(analysis.scope.rows, np.array(plane.points), posed, study.seed)
    modes = modes_among(answers, question, posed) if question.modes and along else None
    untested = Morphology(table, links, axes=along, modes=modes, modes_asked=question.modes)
    if not study.known:
        return untested

    tested = usable(among_tested(everyone, analysis, study))
    descriptions = {
        term.name: description_of(term, study.fits[term.name,], study.levels(term.name), tested)
        for term in analysis.tests.terms
        if len(term.parts) == 1 and term.differs
    }
    outlines = None
    if (factor := next(iter(analysis.scope.groupings), None)) in study.usable and factor and posed:
        shapes = posed([analysis.embedding.sample[place] for place in study.known])
        outlines = outlines_of(factor, shapes, study.levels(factor), study.fits[factor,])
    trends = list(trends_of(analysis, study, posed)) if along else []
    return replace(untested, descriptions=descriptions, outlines=outlines, trends=trends)


def trends_of(analysis: Analysis, study: Study, posed: Posing) -> Iterator[Trend]:
    factors = [name for name in study.usable if name not in analysis.scope.groupings]
    if not factors:
        return
    numbers = [analysis.embedding.sample[place] for place in study.known]
    points = study.space.axes(MOST_AXES).points[study.known]
    tests = {term.name: term for term in analysis.tests.terms}
    for name in factors:
        values = np.array([study.factors[name][place] for place in study.known])
        test = tests[name].overall
        p = None if test.p is None else tests[name].deciding_p(test)
        if trend := trend_of(name, numbers, values, points, study.fits[name,], posed, p):
            yield trend


def modes_among(answers: Answers, question: Question, posed: Posing) -> Modes:
    analysis, study, points = answers.analysis, answers.study, answers.coordinates
    assert study
    assert points is not None
    rows = analysis.scope.rows
    points = points[:, :MOST_AXES] / np.abs(points).max()
    clusters = clusters_of(points, points[:, :2], question.modes, study.seed)
    groupings = {name: [cells[i] for i in rows] for name, cells in analysis.scope.groupings.items()}
    units = question.units() or [None] * len(analysis.scope.names)
    unit_names = [":".join(unit) if (unit := units[i]) else None for i in rows]
    shares = list(shares_of(clusters, groupings, unit_names))
    return modes_of(rows, points, clusters, shares, posed, study.seed)


def with_sizes(everyone: Measured, analysis: Analysis, question: Question) -> Measured:
    sizes = np.array(question.columns.comparable_sizes)[analysis.scope.rows]
    return Measured([SIZE, *everyone.names], np.column_stack([sizes, everyone.values]))


def among_tested(everyone: Measured, analysis: Analysis, study: Study) -> Measured:
    """From a row for each analysed shape to one for each that the study's fits are of."""
    places = np.searchsorted(analysis.scope.rows, np.array(analysis.embedding.sample)[study.known])
    return Measured(everyone.names, everyone.values[places])


def measures_by_group(
    analysis: Analysis, question: Question, study: Study | None, everyone: Measured
) -> Iterator[GroupMeasure]:
    rows = analysis.scope.rows
    with_size = with_sizes(everyone, analysis, question)
    columns = dict(zip(with_size.names, with_size.values.T, strict=True))
    units = question.units()
    for factor, cells in analysis.scope.groupings.items():
        groups = [cells[i] for i in rows]
        if len(set(groups) - {None}) > MOST_LEVELS:
            continue
        adjusted: Quartiles = {}
        if study and (fit := study.fits.get((factor,))):
            tested = usable(among_tested(with_size, analysis, study))
            adjusted = adjusted_quartiles(tested, fit, study.levels(factor))
        own_units = None if units is None else [units[i] for i in rows]
        yield from group_measures(factor, groups, own_units, columns, adjusted)
