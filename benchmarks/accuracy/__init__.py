"""`make accuracy`: the comparison of methods in six countries that docs/accuracy.md reports."""
