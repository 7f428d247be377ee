"""Kinetic priority queues: binary trees in which a certificate ties each node to its parent."""

from __future__ import annotations

import random
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator
from functools import partial

from hourglass.errors import InputError
from hourglass.kinetic.events import Certificate, EventQueue
from hourglass.kinetic.order import Flight
from hourglass.kinetic.plans import Plan


class Node:
    __slots__ = ("certificate", "children", "flight", "parent")

    def __init__(self, flight: Flight, parent: Node | None) -> None:
        self.flight = flight
        self.parent = parent
        self.children: list[Node] = []
        self.certificate: Certificate | None = None
        if parent:
            parent.children.append(self)


class KineticQueue(ABC):
    """What the heap and the hanger share. They differ only in the shape of the tree."""

    def __init__(self, events: EventQueue, kind: str = "min") -> None:
        if kind not in ("min", "max"):
            raise InputError(f"kind must be 'min' or 'max', not {kind!r}")
        self.swaps = 0
        self._events = events
        self._is_max = kind == "max"
        self._root: Node | None = None
        self._nodes: dict[Hashable, Node] = {}
        self._changed: dict[Node, None] = {}
        self._on_new_top: Callable[[], None] = lambda: None

    def __len__(self) -> int:
        return len(self._nodes)

    def __contains__(self, key: Hashable) -> bool:
        return key in self._nodes

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._nodes)

    @property
    def top(self) -> Hashable:
        """The key with the least weight, or with the greatest in a max queue."""
        if self._root is None:
            raise IndexError("the queue is empty")
        return self._root.flight.key

    def insert(self, key: Hashable, plan: Plan) -> None:
        """Add a key at the present time.

        Parameters
        ----------
        key : hashable
            One that is in the queue already raises ``ValueError``.
        plan : FlightPlan or Piecewise
            Its weight from now on.

        Examples
        --------
        >>> heap = hg.kinetic.KineticHeap(hg.kinetic.EventQueue(0, 10), "min")
        >>> heap.insert("a", hg.kinetic.Polynomial([1]))
        >>> heap.insert("b", hg.kinetic.Polynomial([2]))
        >>> len(heap), heap.top
        (2, 'a')
        """
        self._add(self._events._order.admit(key, plan, self._events._now))

    def delete(self, key: Hashable) -> None:
        """Remove a key at the present time.

        Parameters
        ----------
        key : hashable
            One that is not in the queue raises ``KeyError``.

        Examples
        --------
        >>> heap = hg.kinetic.KineticHeap(hg.kinetic.EventQueue(0, 10), "min")
        >>> heap.insert("a", hg.kinetic.Polynomial([1]))
        >>> heap.insert("b", hg.kinetic.Polynomial([2]))
        >>> heap.delete("a")
        >>> "a" in heap, heap.top
        (False, 'b')
        """
        self._take(key)

    def change(self, key: Hashable, plan: Plan) -> None:
        """Give a key a new flight plan, which need not continue the old one.

        Parameters
        ----------
        key : hashable
            One that is not in the queue raises ``KeyError``.
        plan : FlightPlan or Piecewise
            Its weight from now on.

        Examples
        --------
        >>> heap = hg.kinetic.KineticHeap(hg.kinetic.EventQueue(0, 10), "min")
        >>> heap.insert("a", hg.kinetic.Polynomial([1]))
        >>> heap.insert("b", hg.kinetic.Polynomial([2]))
        >>> heap.change("a", hg.kinetic.Polynomial([3]))
        >>> heap.top
        'b'
        """
        flight = self._events._order.admit(key, plan, self._events._now)
        self._take(key)
        self._add(flight)

    @abstractmethod
    def _hang(self, flight: Flight) -> None:
        """Put a flight into a tree that is not empty."""

    @abstractmethod
    def _vacate(self, node: Node) -> None:
        """Fill or remove a node whose flight has left."""

    def _add(self, flight: Flight) -> None:
        if flight.key in self._nodes:
            raise InputError(f"{flight.key!r} is in the queue already; use change")
        if self._root is None:
            self._root = self._grow(flight, None)
        else:
            self._hang(flight)
        self._recertify()

    def _take(self, key: Hashable) -> Flight:
        node = self._nodes.pop(key)
        flight = node.flight
        self._vacate(node)
        self._recertify()
        return flight

    def _outranks(self, a: Flight, b: Flight) -> bool:
        sign = self._events._order.sign(a, b, self._events._now)
        return sign > 0 if self._is_max else sign < 0

    def _best_child(self, node: Node) -> Node:
        first, last = node.children[0], node.children[-1]
        return last if first is not last and self._outranks(last.flight, first.flight) else first

    def _seat(self, node: Node, flight: Flight) -> None:
        node.flight = flight
        self._nodes[flight.key] = node
        self._changed.update(dict.fromkeys([node, *node.children]))

    def _grow(self, flight: Flight, parent: Node | None) -> Node:
        leaf = Node(flight, parent)
        self._seat(leaf, flight)
        return leaf

    def _prune(self, leaf: Node) -> None:
        self._changed.pop(leaf, None)
        if leaf.certificate:
            leaf.certificate.cancel()
        if leaf.parent:
            leaf.parent.children.remove(leaf)
        else:
            self._root = None

    def _exchange(self, a: Node, b: Node) -> None:
        of_a = a.flight
        of_b = b.flight
        self._seat(a, of_b)
        self._seat(b, of_a)

    def _swap(self, node: Node, parent: Node) -> None:
        """The event: a child has overtaken its parent. Five certificates change at most."""
        self.swaps += 1
        self._exchange(node, parent)
        self._recertify()

    def _recertify(self) -> None:
        changed = self._changed
        self._changed = {}
        for node in changed:
            if node.certificate:
                node.certificate.cancel()
            if node.parent:
                low, high = (node, node.parent) if self._is_max else (node.parent, node)
                repair = partial(self._swap, node, node.parent)
                node.certificate = self._events._certify(low.flight, high.flight, repair)
        if self._root is None or self._root in changed:
            self._on_new_top()


class KineticHeap(KineticQueue):
    """A kinetic priority queue in a complete binary tree.

    It starts empty. ``len``, ``in`` and iteration see its keys, in no order of weight.

    Parameters
    ----------
    events : EventQueue
        The clock, which other queues may share.
    kind : {"min", "max"}
        Whether `top` has the least weight or the greatest.

    Attributes
    ----------
    swaps : int
        How often a child has overtaken its parent.

    Examples
    --------
    >>> clock = hg.kinetic.EventQueue(0, 10)
    >>> heap = hg.kinetic.KineticHeap(clock, "max")
    >>> heap.insert("level", hg.kinetic.Polynomial([3]))
    >>> heap.insert("rising", hg.kinetic.Polynomial([0, 1]))
    >>> clock.advance(5)
    >>> heap.top, heap.swaps
    ('rising', 1)
    """

    def __init__(self, events: EventQueue, kind: str = "min") -> None:
        super().__init__(events, kind)
        self._levels: list[Node] = []

    def _grow(self, flight: Flight, parent: Node | None) -> Node:
        self._levels.append(super()._grow(flight, parent))
        return self._levels[-1]

    def _hang(self, flight: Flight) -> None:
        self._sift(self._grow(flight, self._levels[(len(self._levels) - 1) // 2]))

    def _vacate(self, node: Node) -> None:
        last = self._levels.pop()
        self._prune(last)
        if last is not node:
            self._seat(node, last.flight)
            self._sift(node)

    def _sift(self, node: Node) -> None:
        while node.parent and self._outranks(node.flight, node.parent.flight):
            self._exchange(node, node.parent)
            node = node.parent
        while node.children and self._outranks(
            (child := self._best_child(node)).flight, node.flight
        ):
            self._exchange(node, child)
            node = child


class KineticHanger(KineticQueue):
    """A tree that seeded coin tosses keep balanced (da Fonseca, de Figueiredo and Carvalho).

    It is a kinetic priority queue with the interface of `KineticHeap`.

    Parameters
    ----------
    events : EventQueue
        The clock, which other queues may share.
    kind : {"min", "max"}
        Whether `top` has the least weight or the greatest.
    seed : int
        Sets the coin, and so the shape of the tree.

    Attributes
    ----------
    swaps : int
        How often a child has overtaken its parent.

    Examples
    --------
    >>> clock = hg.kinetic.EventQueue(0, 10)
    >>> hanger = hg.kinetic.KineticHanger(clock, "min", seed=1)
    >>> hanger.insert("level", hg.kinetic.Polynomial([3]))
    >>> hanger.insert("falling", hg.kinetic.Polynomial([7, -1]))
    >>> clock.advance(5)
    >>> hanger.top, hanger.swaps
    ('falling', 1)
    """

    def __init__(self, events: EventQueue, kind: str = "min", *, seed: int = 0) -> None:
        super().__init__(events, kind)
        self._coin = random.Random(seed)

    def _hang(self, flight: Flight) -> None:
        node = self._root
        while node:
            if self._outranks(flight, displaced := node.flight):
                self._seat(node, flight)
                flight = displaced
            side = self._coin.getrandbits(1)
            if side >= len(node.children):
                self._grow(flight, node)
                return
            node = node.children[side]

    def _vacate(self, node: Node) -> None:
        while node.children:
            child = self._best_child(node)
            self._seat(node, child.flight)
            node = child
        self._prune(node)
