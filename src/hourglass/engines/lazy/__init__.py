"""The lazy hourglass: a kinetic bottleneck matching that keeps only what proves its root.

`costs`, `cover` and `scans` hold the shared terms. `lower_bulb` proves that the distance is not
larger than the root, or `crowd` where many points are matched, and `upper_bulb` that it is not
smaller. `essentials` pairs the classes that never die. `search` and `repair` mend the proofs, and
`sweep` drives them. `half_turn` has what differs for two closed outlines.
"""
