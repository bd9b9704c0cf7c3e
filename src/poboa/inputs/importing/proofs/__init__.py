"""The checks by which an import proves its reading of a file."""
