"""Within one query: the table columns that an output column is computed from.

This walks sqlglot's scopes itself, because `sqlglot.lineage` pairs the branches of UNION BY NAME by position.
"""

from collections.abc import Iterator
from typing import cast

from sqlglot import exp
from sqlglot.optimizer.scope import Scope, find_all_in_scope, traverse_scope

TableColumn = tuple[exp.Table, str]


def value_sources(query: exp.Expr, column: str) -> Iterator[TableColumn]:
    """`query` must be qualified. Columns that only join, filter or group its rows are left out."""
    scopes = traverse_scope(query)
    return _Walk({id(scope.expression): scope for scope in scopes}).output(scopes[-1], column)


class _Walk:
    def __init__(self, scopes: dict[int, Scope]) -> None:
        self.scopes = scopes
        self.seen: set[tuple[int, str]] = set()

    def output(self, scope: Scope, name: str) -> Iterator[TableColumn]:
        query = scope.expression
        if (id(query), name) in self.seen:  # Which also ends a recursive query.
            return
        self.seen.add((id(query), name))
        if isinstance(query, exp.SetOperation):
            yield from self._branches(query, name)
        elif isinstance(query, exp.Subquery):
            yield from self.output(self.scopes[id(query.unnest())], name)
        elif isinstance(query, exp.Select):
            for select in query.selects:
                if select.alias_or_name == name or select.is_star:
                    yield from self._expression(scope, select)
        else:  # UNNEST, LATERAL or VALUES.
            for child in query.iter_expressions():
                yield from self._expression(scope, child)

    def _branches(self, query: exp.SetOperation, name: str) -> Iterator[TableColumn]:
        for branch in (query.left.unnest(), query.right.unnest()):
            names = cast(exp.Query, branch).named_selects
            own = name if query.args.get("by_name") else names[query.named_selects.index(name)]
            if own in names:
                yield from self.output(self.scopes[id(branch)], own)

    def _expression(self, scope: Scope, expression: exp.Expr) -> Iterator[TableColumn]:
        for node in expression.walk(prune=lambda node: isinstance(node, exp.Select | exp.SetOperation)):
            if isinstance(node, exp.Select | exp.SetOperation):
                for name in node.named_selects:
                    yield from self.output(self.scopes[id(node)], name)
            elif isinstance(node, exp.Column):
                yield from self._column(scope, node)

    def _column(self, scope: Scope | None, column: exp.Column) -> Iterator[TableColumn]:
        while scope and column.table not in scope.sources:  # A correlated subquery reads its parent's tables.
            scope = scope.parent
        source = scope.sources[column.table] if scope else None
        if isinstance(source, Scope):
            yield from self.output(self.scopes.get(id(source.expression), source), column.name)
        elif scope and source is not None and not isinstance(source.this, exp.Identifier):  # Such as range(a, b).
            if (id(source), "") not in self.seen:
                self.seen.add((id(source), ""))
                yield from self._expression(scope, source.this)
        elif source is not None:
            yield source, column.name


def parts_read(table: exp.Table) -> list[str]:
    """A Python model returns several results as one table. These are the ones that a query picks, by `part`."""
    select = table.parent_select
    conditions = (
        [select.args.get("where"), *(join.args.get("on") for join in select.args.get("joins", []))] if select else []
    )
    return [
        text.name
        for condition in filter(None, conditions)
        for test in find_all_in_scope(condition, exp.EQ, exp.In)
        if isinstance(test.this, exp.Column) and (test.this.table, test.this.name) == (table.alias_or_name, "part")
        for text in test.find_all(exp.Literal)
    ]
