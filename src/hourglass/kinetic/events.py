"""The clock of a kinetic structure: certificates, queued by the moment they expire."""

import heapq
from collections.abc import Callable
from itertools import count

from hourglass.errors import InputError
from hourglass.kinetic.exact.moments import Moment, Time, as_moment
from hourglass.kinetic.order import Flight, Order


class Certificate:
    """The claim that one flight is at or under another, and what to do when it fails."""

    __slots__ = ("expires", "high", "low", "rank", "repair")

    def __init__(self, low: Flight, high: Flight, repair: Callable[[], None], rank: int) -> None:
        self.low = low
        self.high = high
        self.rank = rank
        self.repair: Callable[[], None] | None = repair
        self.expires: Moment | None = None

    def cancel(self) -> None:
        self.repair = None


class EventQueue:
    """Time from `start` to `end`, for any number of kinetic heaps and hangers.

    At every time before `end`, the structures are in the state that holds just after it.

    Parameters
    ----------
    start, end : int, float or Fraction
        Finite, with `start` before `end`.

    Examples
    --------
    >>> hg.kinetic.EventQueue(2, 10).time
    2.0
    """

    def __init__(self, start: Time, end: Time) -> None:
        self._now = as_moment(start)
        self._end = as_moment(end)
        if not self._now < self._end:
            raise InputError(f"start must be before end, but they are {start!r} and {end!r}")
        self._order = Order(self._now, self._end)
        self._queue: list[tuple[Moment, int, int, Certificate]] = []
        self._serial = count()
        self._tidy_at = 1024

    @property
    def time(self) -> float:
        """The present time, rounded to a double."""
        return self._now.near

    def advance(self, time: Time) -> None:
        """Handle all events up to and including this time.

        Parameters
        ----------
        time : int, float or Fraction
            From the present time to `end`. Any other raises ``ValueError``.

        Examples
        --------
        >>> clock = hg.kinetic.EventQueue(0, 10)
        >>> heap = hg.kinetic.KineticHeap(clock, "min")
        >>> heap.insert("rising", hg.kinetic.Polynomial([0, 1]))
        >>> heap.insert("level", hg.kinetic.Polynomial([3]))
        >>> clock.advance(3)
        >>> clock.time, heap.top
        (3.0, 'level')
        """
        target = as_moment(time)
        if target < self._now or self._end < target:
            raise InputError(
                f"time must lie between {self.time!r} and {self._end.near!r}, not {time!r}"
            )
        while self._step(target):
            pass
        self._now = target

    def _step(self, limit: Moment) -> bool:
        """Handle every event of the next moment that has one, unless it is after the limit."""
        while self._queue and self._queue[0][-1].repair is None:
            heapq.heappop(self._queue)
        if not self._queue or limit < self._queue[0][0]:
            return False
        self._now = self._queue[0][0]
        while self._queue and self._queue[0][0] == self._now:
            certificate = heapq.heappop(self._queue)[-1]
            # One that expired only because a piece of a plan ended is renewed.
            if certificate.repair is not None and not self._renew(certificate):
                certificate.repair()
        return True

    def _certify(
        self, low: Flight, high: Flight, repair: Callable[[], None], rank: int = 0
    ) -> Certificate:
        """Watch low ≤ high. Of certificates that fail together, the lowest rank goes first."""
        certificate = Certificate(low, high, repair, rank)
        if not self._renew(certificate):
            self._push(certificate)
        return certificate

    def _renew(self, certificate: Certificate) -> bool:
        """Queue the certificate for its next expiry, or return False if it fails now."""
        certificate.expires = self._order.holds_until(certificate.low, certificate.high, self._now)
        if certificate.expires is self._now:
            return False
        self._push(certificate)
        return True

    def _push(self, certificate: Certificate) -> None:
        if certificate.expires is None or not certificate.expires < self._end:
            return
        entry = (certificate.expires, certificate.rank, next(self._serial), certificate)
        heapq.heappush(self._queue, entry)
        if len(self._queue) > self._tidy_at:  # Keeps memory in step with the live certificates.
            self._queue = [entry for entry in self._queue if entry[-1].repair is not None]
            heapq.heapify(self._queue)
            self._tidy_at = 2 * len(self._queue) + 1024
