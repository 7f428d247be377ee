"""Slow, obvious answers in rational arithmetic. Nothing here comes from the package."""

import math
from fractions import Fraction
from itertools import combinations, pairwise, product


def height(p, w):
    return p[0] * w[0] + p[1] * w[1]


def minus(p, q):
    return (p[0] - q[0], p[1] - q[1])


def whole_points(*shapes):
    """Return each shape's vertices as even integers, and the factor that made them so."""
    exact = [[(Fraction(x), Fraction(y)) for x, y in s.vertices.tolist()] for s in shapes]
    scale = 2 * max(c.denominator for points in exact for p in points for c in p)
    return [[(int(x * scale), int(y * scale)) for x, y in points] for points in exact], scale


def pairing(heights, edges):
    """Return (birth vertex, death vertex or None) for each class, by the elder rule."""
    elder = list(range(len(heights)))
    pairs = []
    for edge in sorted(edges, key=lambda e: max(heights[e[0]], heights[e[1]])):
        top = max(edge, key=heights.__getitem__)
        old, young = sorted((elder[v] for v in edge), key=heights.__getitem__)
        if old != young:
            elder = [old if e == young else e for e in elder]
            if heights[young] < heights[top]:
                pairs.append((young, top))
    return pairs + [(v, None) for v in set(elder)]


def has_perfect_matching(size, edges):
    owner = {}

    def seat(u, seen):
        for a, v in edges:
            if a == u and v not in seen:
                seen.add(v)
                if v not in owner or seat(owner[v], seen):
                    owner[v] = u
                    return True
        return False

    return len(left := {u for u, _ in edges}) == size and all(seat(u, set()) for u in left)


def bottleneck_value(size, weights):
    """Return the least weight under which the graph has a perfect matching."""
    return next(
        limit
        for limit in sorted(set(weights.values()))
        if has_perfect_matching(size, [e for e, w in weights.items() if w <= limit])
    )


def edge_forms(first, second):
    """Return the graph of two diagrams and their projections, with the forms of each edge."""

    def either_sign(*forms):
        return [g for f in forms for g in (f, (-f[0], -f[1]))]

    graph = {}
    for (i, (b, d)), (j, (c, e)) in product(enumerate(first), enumerate(second)):
        if d is None and e is None:
            graph[("a", i), ("b", j)] = either_sign(minus(b, c))
        elif d is not None and e is not None:
            graph[("a", i), ("b", j)] = either_sign(minus(b, c), minus(d, e))
            graph[("b'", j), ("a'", i)] = [(0, 0)]
    for side, points in (("a", first), ("b", second)):
        for i, (b, d) in enumerate(points):
            if d is not None:
                edge = ((side, i), (side + "'", i))
                graph[edge if side == "a" else edge[::-1]] = [tuple(c // 2 for c in minus(d, b))]
    return graph


def arcs(forms, start, end):
    """Cut an arc of one quadrant wherever two of the forms cross. Yield each with its middle."""
    cuts = {}
    for p, q in combinations(set(forms), 2):
        x, y = minus(p, q)
        for w in ((-y, x), (y, -x)):
            if (past := start[0] * w[1] - start[1] * w[0]) > 0 and w[0] * end[1] > w[1] * end[0]:
                cuts[Fraction(past, height(start, w))] = w
    for u, w in pairwise([start, *(cuts[k] for k in sorted(cuts)), end]):
        yield u, w, (u[0] + w[0], u[1] + w[1])


def integral_and_maximum(a, b):
    """Solve the static problem once between every two moments at which any order changes."""
    (points_a, points_b), scale = whole_points(a, b)
    integral = maximum = 0.0
    for quadrant in pairwise([(1, 0), (0, 1), (-1, 0), (0, -1), (1, 0)]):
        for start, end, inside in arcs(points_a + points_b, *quadrant):
            first, second = (
                [
                    (points[v], None if d is None else points[d])
                    for v, d in pairing([height(p, inside) for p in points], shape.edges.tolist())
                ]
                for points, shape in ((points_a, a), (points_b, b))
            )
            graph = edge_forms(first, second)
            forms = [f for fs in graph.values() for f in fs]
            size = len(first) + sum(d is not None for _, d in second)
            for u, w, middle in arcs(forms, start, end):
                weights = {e: max(height(f, middle) for f in fs) for e, fs in graph.items()}
                value = bottleneck_value(size, weights)
                x, y = next(
                    (f[0] / scale, f[1] / scale) for f in forms if height(f, middle) == value
                )
                s = math.atan2(u[1], u[0])
                t = s + math.atan2(u[0] * w[1] - u[1] * w[0], height(u, w))
                integral += x * (math.sin(t) - math.sin(s)) - y * (math.cos(t) - math.cos(s))
                crest = s + (math.atan2(y, x) - s) % math.tau
                candidates = (s, t, min(crest, t))
                maximum = max(maximum, *(x * math.cos(c) + y * math.sin(c) for c in candidates))
    return integral, maximum
