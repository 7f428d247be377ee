"""The kinetic hourglass of Munch, Wang and Wenk, for any bipartite graph with moving weights.

Plain Python that knows nothing of shapes. To follow the paper, read `events`, `queues`,
`matching` and then `hourglass`. `exact` decides exactly when two flight plans cross.
"""

from hourglass.kinetic.events import EventQueue
from hourglass.kinetic.hourglass import Hourglass
from hourglass.kinetic.plans import FlightPlan, Piecewise, Polynomial, Sinusoid
from hourglass.kinetic.queues import KineticHanger, KineticHeap
from hourglass.kinetic.trace import bottleneck_curve

__all__ = [
    "EventQueue",
    "FlightPlan",
    "Hourglass",
    "KineticHanger",
    "KineticHeap",
    "Piecewise",
    "Polynomial",
    "Sinusoid",
    "bottleneck_curve",
]
