"""The lazy hourglass: a kinetic bottleneck matching that keeps only what proves its root.

`costs`, `cover` and `scans` hold the shared terms. `lower_bulb` proves that the distance is not
larger than the root, or `crowd` where many points are matched, and `upper_bulb` that it is not
smaller. `essentials` pairs the classes that never die. `search` and `repair` mend the proofs, and
`sweep` drives them. `half_turn` has what differs for two closed outlines.

A sweep by hand
---------------
For t from 0 to 8, diagram a has the points p = (1, 13) and q = (5, 11), which are 6 and 3 from the
diagonal. Diagram b has r = (1 + t, 13). The edge pr costs t, and qr costs max(|4 − t|, 2). The
essential classes stay at 0, and covering r never costs more than the root.

- At 0, p takes r, and q's cheapest edge is to the diagonal. The Hall set {q} proves the root 3.
- At 1, qr falls under the root, which is a U-event. Placing q again reaches r and then p, and the
  diagonal is still cheapest. The Hall set becomes {p, q}, with the one partner r. The root stays.
- At 3, pr rises over the root, which is an M-event. Nothing is cheaper for p, so {p} proves t.
- At 6, p's edge to the diagonal falls under the root. {p} proves 6, and the matching is empty.

>>> a = hg.vineyard([(0, 1), (1, 2), (2, 3), (3, 4)], [[1, 13, 0, 11, 5]] * 2, times=[0, 8])
>>> b = hg.vineyard([(0, 1), (1, 2)], [[1, 13, 0], [9, 13, 0]], times=[0, 8])
>>> curve = hg.bottleneck_curve(a, b)
>>> curve.to_frame()[["start", "end", "start_value", "end_value"]].to_numpy().tolist()
[[0.0, 3.0, 3.0, 3.0], [3.0, 6.0, 3.0, 6.0], [6.0, 8.0, 6.0, 6.0]]
>>> curve.integral
34.5
"""
