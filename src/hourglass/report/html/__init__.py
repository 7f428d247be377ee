"""Filling the pages' templates, and the parts of a run's report."""
