"""Filling a block with its pairs' results: from earlier runs, or by sweeping."""
