"""A study's terms and units, and how many shuffles its tests take."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Integral

from hourglass.errors import InputError
from hourglass.stats.permutation.draws import Landings, is_worth_sharing
from hourglass.stats.terms import Codes, Term, codes_of, joint_codes


@dataclass(frozen=True, eq=False)
class Design:
    terms: list[Term]
    units: Codes | None
    permutations: int
    seed: int
    # If this takes its shuffles from a larger design: that one, and the places of its shapes there.
    whole: "tuple[Design, Codes] | None" = None

    def __post_init__(self) -> None:
        if not isinstance(self.permutations, Integral) or self.permutations < 0:
            raise InputError(
                f"permutations must be a whole number from 0, not {self.permutations!r}"
            )

    @cached_property
    def landings(self) -> Landings | None:
        """The permutations of single shapes among groups, drawn once for all tests."""
        if self.units is not None or any(term.is_trend for term in self.terms):
            return None
        kinds = joint_codes(*(term.codes for term in self.terms))
        if self.whole and (of_all := self.whole[0].landings):
            return of_all.among(self.whole[1], kinds)
        return Landings.drawn(kinds, self.permutations, self.seed)

    def term(self, *parts: Hashable) -> Term:
        return next(term for term in self.terms if term.parts == parts)

    def among(self, places: Codes) -> "Design":
        """The places are those of all the shapes in some groups of one term."""
        units = None if self.units is None else codes_of(self.units[places].tolist())
        terms = [term.among(places) for term in self.terms]
        whole = (self, places) if is_worth_sharing(len(places), len(self.terms[0].codes)) else None
        return replace(self, terms=terms, units=units, whole=whole)

    def allowed_for(self, tested: Term) -> list[Term]:
        """Return the other terms, save the interactions that contain this one."""
        return [term for term in self.terms if not term.contains(tested)]

    def containing(self, tested: Term) -> list[Term]:
        return [term for term in self.terms if term.contains(tested) and term is not tested]
