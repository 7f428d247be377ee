"""Permutation tests of a study's terms, and the fits that they and the effects share."""
