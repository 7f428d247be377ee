"""The lazy hourglass: a kinetic bottleneck matching that keeps only what proves its root.

`costs` and `cover` hold the shared terms. `lower_bulb` proves that the distance is not larger
than the root and `upper_bulb` that it is not smaller. `search` mends both; `sweep` drives them.
`crowd` is the lower bulb where many points are matched, and `essentials` pairs the classes that
never die. Each keeps a `tournament`.
"""
