"""One reader for each form in which offices publish tables. Each gives a `Cube`."""
