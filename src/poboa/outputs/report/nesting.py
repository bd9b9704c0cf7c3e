"""Query results as the nested dictionaries that the page looks things up in."""

from typing import Any

from duckdb import DuckDBPyConnection

Nested = dict[str, Any]


def nested(connection: DuckDBPyConnection, query: str) -> Nested:
    """Each column but the last is a level of keys, and the last is the value."""
    tree: Nested = {}
    for *keys, last_key, value in connection.execute(query).fetchall():
        branch = tree
        for key in keys:
            branch = branch.setdefault(key, {})
        branch[last_key] = value
    return tree
