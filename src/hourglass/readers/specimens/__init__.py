"""Checks on all that was read, whatever its format: is each shape one specimen?"""
