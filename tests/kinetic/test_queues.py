import random
from fractions import Fraction

import pytest
from cases import slow_except

from hourglass.kinetic import EventQueue, KineticHanger, KineticHeap, Polynomial


@pytest.mark.parametrize("structure", [KineticHeap, KineticHanger])
@pytest.mark.parametrize(("kind", "best"), [("min", min), ("max", max)])
@pytest.mark.parametrize("seed", slow_except(range(3), 0))
def test_the_top_is_right_through_time_and_edits(structure, kind, best, seed):
    rng, clock, lines = random.Random(seed), EventQueue(-5, 5), {}
    queue = structure(clock, kind)
    for step in range(-300, 300):
        t, key, line = Fraction(step, 60), rng.randrange(40), [rng.randint(-4, 4) for _ in "cs"]
        clock.advance(t)
        if key in lines and rng.random() < 0.5:
            queue.delete(key)
            del lines[key]
        else:
            (queue.change if key in lines else queue.insert)(key, Polynomial(line))
            lines[key] = line
        just_after = {key: (c + slope * t, slope) for key, (c, slope) in lines.items()}
        assert set(queue) == set(lines)
        assert not lines or just_after[queue.top] == best(just_after.values())
    assert queue.swaps > 0


def test_the_seed_fixes_a_hangers_shape():
    def swaps(seed):
        clock, rng = EventQueue(-9, 9), random.Random(0)
        hanger = KineticHanger(clock, seed=seed)
        for key in range(100):
            hanger.insert(key, Polynomial([rng.random(), rng.random()]))
        clock.advance(9)
        return hanger.swaps

    assert swaps(1) == swaps(1) != swaps(2)


def test_misuse():
    heap = KineticHeap(EventQueue(0, 1))
    with pytest.raises(IndexError):
        heap.top  # noqa: B018
    heap.insert("a", Polynomial([1]))
    with pytest.raises(ValueError, match="already"):
        heap.insert("a", Polynomial([2]))
    with pytest.raises(KeyError):
        heap.delete("b")
