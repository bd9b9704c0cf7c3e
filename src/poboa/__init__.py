"""Small-area population estimates and projections."""
