"""Static matchings. Nodes are numbers, and a matching maps each right node to its left partner."""

from bisect import bisect_left
from collections.abc import Collection, Iterable, Sequence

Edge = tuple[int, int]
Adjacency = Sequence[Collection[int]]
Matching = dict[int, int]


def adjacency(size: int, edges: Iterable[Edge]) -> list[dict[int, None]]:
    """Return each left node's neighbours. A dict is a set that keeps its order."""
    neighbours: list[dict[int, None]] = [{} for _ in range(size)]
    for u, v in edges:
        neighbours[u][v] = None
    return neighbours


def augment(neighbours: Adjacency, matching: Matching, source: int) -> bool:
    """Search once from a free left node. If a path reaches a free right node, apply it."""
    came_from: dict[int, tuple[int, int | None]] = {}
    frontier: list[tuple[int, int | None]] = [(source, None)]
    for u, through in frontier:
        for v in neighbours[u]:
            if v in came_from:
                continue
            came_from[v] = (u, through)
            if v in matching:
                frontier.append((matching[v], v))
                continue
            step: int | None = v
            while step is not None:
                matching[step], step = came_from[step]
            return True
    return False


def hopcroft_karp(neighbours: Adjacency) -> Matching:
    """Return a maximum matching. Each phase applies a maximal set of shortest disjoint paths."""
    matching: Matching = {}
    while True:
        taken = set(matching.values())
        free = [u for u in range(len(neighbours)) if u not in taken]
        depth = dict.fromkeys(free, 0)
        layer = free
        reached = False
        while layer and not reached:
            rights = {v for u in layer for v in neighbours[u]}
            reached = not rights <= matching.keys()
            level = depth[layer[0]] + 1
            layer = [] if reached else [matching[v] for v in rights if matching[v] not in depth]
            depth.update(dict.fromkeys(layer, level))
        if not reached:
            return matching
        for source in free:
            descend(neighbours, matching, depth, source)


def descend(neighbours: Adjacency, matching: Matching, depth: dict[int, int], source: int) -> None:
    """Follow the layers from one free node, removing every node it visits from them."""
    del depth[source]
    lefts = [source]
    choices = [iter(neighbours[source])]
    rights: list[int] = []
    while lefts:
        v = next(choices[-1], None)
        if v is None:
            del lefts[-1], rights[-1:], choices[-1]
        elif v not in matching:
            matching.update(zip([*rights, v], lefts, strict=True))
            return
        elif depth.get(u := matching[v]) == len(lefts):
            del depth[u]
            lefts.append(u)
            rights.append(v)
            choices.append(iter(neighbours[u]))


def bottleneck_matching(size: int, ascending: Sequence[Edge]) -> tuple[int, Matching]:
    """Return the place of the bottleneck edge among edges sorted by weight, and a matching.

    The edges before that place hold no perfect matching. If all of them hold none, the place is
    past the end and the matching is a maximum one.
    """

    def up_to(place: int) -> Matching:
        return hopcroft_karp(adjacency(size, ascending[: place + 1]))

    place = bisect_left(range(len(ascending)), size, key=lambda place: len(up_to(place)))
    return place, up_to(place)
