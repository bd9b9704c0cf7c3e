"""From patchy rows to a complete past. With complete data it has nothing to do."""
