"""The kinetic Wasserstein distance: a network simplex whose basis moves with the direction.

`schedule` lists when a shape's points change. `state` holds the terms, and `forms` the gains and
costs. `edges` lists who may gain, `simplex` keeps the matching optimal, `essentials` pairs the
classes that never die, `sweep` drives them, and `row` does so for many pairs. The method and its
bound are in docs/method/wasserstein.md.
"""
