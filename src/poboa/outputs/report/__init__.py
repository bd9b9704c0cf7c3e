"""The report: a finished build as one page that opens from disk."""
