"""Exact counts of the families that depend on a length alone."""
