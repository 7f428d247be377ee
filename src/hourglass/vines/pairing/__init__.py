"""The persistence pairing in all directions, and its pieces joined into vines. It is exact.

A contraction by hand
---------------------
Take the path A (0, 1), B (2, 2), C (1, 0), D (5, 4), E (3, 3), from 0° to 90°. Vertices take turns,
highest first at the arc's start. An edge is as high as its *top* vertex, and keeps that top when an
end is contracted.

1. B and D each top an edge of their own. So they need no turn: they die at birth, into A and C.
2. E's lowest edge now leads to C, with the top D. E goes into C, and gives the piece (E, D).
3. C and A stay, since their order flips at 45°. The arc is split there.

The halves inherit only A, C and one edge, whose top is B. The first gives (C, B) and (A, ∞), and
the second (A, B) and (C, ∞). At 45° the pieces (C, B) and (A, B) meet, and join into one vine.

>>> path = hg.Shape.from_outline([(0, 1), (2, 2), (1, 0), (5, 4), (3, 3)], closed=False)
>>> hg.pht(path).diagram(0).tolist()  # (A, ∞), (C, B), (E, D)
[[0.0, inf], [1.0, 2.0], [3.0, 5.0]]
>>> import math
>>> hg.pht(path).diagram(math.pi / 2).round(12).tolist()  # (C, ∞), (A, B), (E, D)
[[0.0, inf], [1.0, 2.0], [3.0, 4.0]]
"""
