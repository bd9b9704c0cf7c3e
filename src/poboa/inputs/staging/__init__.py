"""The first Python steps of a build: the input folder as tables, on the areas of today."""
