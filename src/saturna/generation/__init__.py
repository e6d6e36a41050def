"""Listing, ranking and sampling, for any family that is given as a `Grammar`."""
