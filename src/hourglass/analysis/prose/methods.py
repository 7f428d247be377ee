"""A paragraph on how the results were made, to paste into a paper, and the works that it cites."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from hourglass.analysis.prose.statistical_methods import descriptions, tests
from hourglass.analysis.results import Analysis
from hourglass.base.text import counted, listed
from hourglass.compare.directions import Quadrature
from hourglass.settings.types import Settings

Texts = Mapping[str, str]
WORKS = {
    "Anderson 2001": "Anderson, M. J. (2001). A new method for non-parametric multivariate "
    "analysis of variance. Austral Ecology 26, 32–46.",
    "Anderson 2006": "Anderson, M. J. (2006). Distance-based tests for homogeneity of "
    "multivariate dispersions. Biometrics 62, 245–253.",
    "Anderson and Willis 2003": "Anderson, M. J. and Willis, T. J. (2003). Canonical analysis of "
    "principal coordinates: a useful method of constrained ordination for ecology. Ecology 84, "
    "511–525.",
    "Anderson et al. 2017": "Anderson, M. J., Walsh, D. C. I., Clarke, K. R., Gorley, R. N. and "
    "Guerra-Castro, E. (2017). Some solutions to the multivariate Behrens–Fisher problem for "
    "dissimilarity-based analyses. Australian & New Zealand Journal of Statistics 59, 57–79.",
    "Benjamini and Hochberg 1995": "Benjamini, Y. and Hochberg, Y. (1995). Controlling the false "
    "discovery rate: a practical and powerful approach to multiple testing. Journal of the Royal "
    "Statistical Society B 57, 289–300.",
    "de Silva and Tenenbaum 2004": "de Silva, V. and Tenenbaum, J. B. (2004). Sparse "
    "multidimensional scaling using landmark points. Technical report, Stanford University.",
    "Freedman and Lane 1983": "Freedman, D. and Lane, D. (1983). A nonstochastic interpretation "
    "of reported significance levels. Journal of Business & Economic Statistics 1, 292–298.",
    "Munch, Wang and Wenk 2025": "Munch, E., Wang, E. X. and Wenk, C. (2025). The Kinetic "
    "Hourglass Data Structure for Computing the Bottleneck Distance of Dynamic Data. Canadian "
    "Conference on Computational Geometry (CCCG 2025). arXiv:2505.04048.",
    "Turner, Mukherjee and Boyer 2014": "Turner, K., Mukherjee, S. and Boyer, D. M. (2014). "
    "Persistent homology transform for modeling shapes and surfaces. Information and Inference 3, "
    "310–344.",
    "Turner, Robins and Morgan 2022": "Turner, K., Robins, V. and Morgan, J. (2022). The extended "
    "persistent homology transform of manifolds with boundary. arXiv:2208.14583.",
}
CENTRES = {"hull": "the Steiner point of its convex hull", "mass": "its centroid"}
SIZES = {"hull": "a convex hull perimeter of 2π", "mass": "the radius of gyration of a unit disc"}
CENTRES_IN_SPACE = CENTRES | {"mass": "the centroid of its surface (for a tree, of its branches)"}
SIZES_IN_SPACE = {"hull": "a mean width of 2", "mass": "a radius of gyration of 1"}
MOST_EXCLUDED_NAMES = 20


class Methods(NamedTuple):
    paragraph: str
    references: list[str]


def methods(
    settings: Settings, versions: Texts, analysis: Analysis, dimensions: int, quadrature: Quadrature
) -> Methods:
    checked = f"The results were spot-checked against GUDHI {versions['gudhi']}"
    if dimensions == 3:
        noun = "three-dimensional shape"
        computation = [
            *exactness_in_space(settings, quadrature),
            preparation_in_space(settings),
            poses_in_space(settings),
            f"{checked}, which took the whole shapes and directions in three dimensions.",
        ]
    else:
        noun = "shape"
        computation = [exactness(settings), preparation(settings), poses(settings), f"{checked}."]
    sentences = [
        comparison(settings, versions["kinetic-hourglass"], analysis, noun),
        *computation,
        *exclusions(settings, analysis),
        *coordinates(analysis),
        *tests(settings, analysis),
        *descriptions(analysis),
    ]
    paragraph = " ".join(sentences)
    return Methods(paragraph, works_cited(paragraph))


def works_cited(paragraph: str) -> list[str]:
    return [work for key, work in WORKS.items() if key in paragraph]


def objective_of(settings: Settings) -> str:
    """Return the total that the analysis and the report rest on."""
    search = settings.nearest
    return "maximum" if search.k and search.objective != "integral" else "integral"


def comparison(settings: Settings, version: str, analysis: Analysis, noun: str) -> str:
    metric = settings.metric
    name = "bottleneck" if metric == "bottleneck" else f"{metric[-1]}-Wasserstein"
    objective = objective_of(settings)
    measure = f"{objective} over all directions of the {name} distance"
    if metric == "wasserstein-2" and objective == "integral":
        measure = f"root of the integral over all directions of the squared {name} distance"

    if settings.extended:
        transforms = (
            "extended persistent homology transforms (Turner, Mukherjee and Boyer 2014; "
            "Turner, Robins and Morgan 2022)"
        )
    else:
        transforms = "persistent homology transforms (Turner, Mukherjee and Boyer 2014)"

    shapes = counted(len(analysis.scope.rows), noun)
    others = counted(len(analysis.scope.columns), "reference shape") if settings.reference else None
    if k := settings.nearest.k:
        among = f" among {others}" if others else ""
        start = f"For each of {shapes} we found up to {counted(k, 'nearest neighbour')}{among}"
    elif analysis.embedding.exemplars:
        exemplars = counted(analysis.embedding.exemplars.count, "exemplar")
        start = (
            f"We compared each of {shapes} with {exemplars}, drawn from them without the labels,"
        )
    elif others:
        start = f"We compared {shapes} with {others}"
    else:
        start = f"We compared {shapes}"
    return (
        f"{start} by the {measure} between their {transforms}, using kinetic-hourglass {version} "
        "(Munch, Wang and Wenk 2025)."
    )


def exactness(settings: Settings) -> str:
    if settings.metric == "bottleneck":
        return "The distance is exact; no directions were sampled."
    power = "distance" if settings.metric == "wasserstein-1" else "squared distance"
    return (
        f"No directions were sampled, and in each the {power} is exact up to a proved bound on "
        "rounding, typically 10⁻¹¹ for shapes of unit size."
    )


def percent(share: float) -> str:
    return f"{100 * share:.2g}%" if share < 0.1 else f"{share:.0%}"


def exactness_in_space(settings: Settings, quadrature: Quadrature) -> Iterator[str]:
    exact = "exact"
    if settings.metric != "bottleneck":
        exact += ", up to a proved bound on rounding,"
    yield (
        f"The distance is {exact} along each of {quadrature.circles} great circles of directions."
    )
    errors = ""
    if quadrature.median_error is not None and quadrature.worst_error is not None:
        errors = (
            f", with an estimated error of {percent(quadrature.median_error)} for the median pair "
            f"and {percent(quadrature.worst_error)} for the worst"
        )
    yield f"The integral over the sphere is a quadrature across those circles{errors}."
    yield "The maximum is the largest on those circles, and so a lower bound for the sphere's."


def centring_and_scaling(settings: Settings, centres: Texts, sizes: Texts) -> str:
    by = settings.normalized_by
    steps = []
    if settings.is_centred:
        steps.append(f"centred on {centres[by]}")
    if settings.is_scaled:
        steps.append(f"scaled to {sizes[by]}")
    if steps:
        return f"Each shape was {listed(steps)}."
    return "The shapes were neither centred nor scaled."


def preparation_in_space(settings: Settings) -> str:
    sentence = centring_and_scaling(settings, CENTRES_IN_SPACE, SIZES_IN_SPACE)
    if settings.simplify:
        sentence += (
            " Meshes were decimated and trees thinned, which moved no diagram on those circles by "
            f"a bottleneck distance of more than {settings.simplify:g}, in the units of the input."
        )
    return sentence


def poses_in_space(settings: Settings) -> str:
    if settings.align.rotations != "common":
        return poses(settings)
    mirror = "with and without" if settings.align.reflections else "without"
    return (
        f"Each shape was turned once, {mirror} reflection, to the pose in which it most "
        "overlapped a few templates when blurred. The templates were drawn and posed "
        "without the labels. That pose is from a search, which may miss a better one."
    )


def preparation(settings: Settings) -> str:
    sentence = centring_and_scaling(settings, CENTRES, SIZES)
    if settings.simplify:
        sentence += (
            f" They were simplified to a tolerance of {settings.simplify:g}, in the units of "
            "the input."
        )
    return sentence


def poses(settings: Settings) -> str:
    rotations = settings.align.rotations
    reflections = settings.align.reflections
    if rotations == 1 and not reflections:
        return "Shapes were not rotated or reflected."
    mirror = "with and without" if reflections else "without"
    if rotations == "common":
        return (
            f"Each shape was turned once to its best pose, {mirror} reflection, against a "
            "like shape among a few templates, which were drawn and posed without the labels."
        )
    tried = {
        1: "its given orientation",
        "principal": "the two rotations that match their principal axes",
        "any": "a search over all rotations, which may miss a slightly better one",
    }.get(rotations, f"{rotations} evenly spaced rotations")
    sentence = (
        f"Each pair was compared in the best pose of one shape, {mirror} reflection, from {tried}."
    )
    if not settings.align.maximum_search and not settings.nearest.k:
        sentence += " Its maximum is that in the pose which is best for the integral."
    return sentence


def exclusions(settings: Settings, analysis: Analysis) -> Iterator[str]:
    if analysis.scope.excluded:
        asked = settings.groups.exclude
        items = listed([asked] if isinstance(asked, str) else asked or [], MOST_EXCLUDED_NAMES)
        shapes = counted(len(analysis.scope.excluded), "shape")
        yield f"We excluded a further {shapes} from the analysis ({items})."


def coordinates(analysis: Analysis) -> Iterator[str]:
    exemplars = analysis.embedding.exemplars
    if exemplars is None or analysis.tests.reason:
        return
    axes = counted(exemplars.axes, "principal coordinate")
    yield (
        f"Every shape was placed by those distances on {axes} of the exemplars "
        "(de Silva and Tenenbaum 2004), and the analyses below used Euclidean distances between "
        f"these points, which approximate the {analysis.scope.phrases.distances} ones."
    )
    if exemplars.fidelity and exemplars.fidelity.correlation is not None:
        yield (
            f"On {exemplars.fidelity.pairs} further pairs, the two had a correlation of "
            f"{exemplars.fidelity.correlation:.3f}."
        )
