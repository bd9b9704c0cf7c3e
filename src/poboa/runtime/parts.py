"""The materialization `parts`: a Python model with several results, told apart by the column `part`.

Each part is stored in a table of its own, MODEL__PART, and the model is a view of them all. In one table, every row
would pay for the columns of all the other parts. A model with a single result returns it, and is stored as a table.
"""

from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import Any

import duckdb
import pandas as pd
import pyarrow as pa

from poboa.runtime.engine import NOT_BUGS, set_memory_limit
from poboa.runtime.quoting import identifier, literal

Key = tuple[str, str]  # a part, and the schema of its pieces
Pieces = Iterable[tuple[str, pa.Table | pd.DataFrame]]
Model = Callable[[Any, Any], Any]

BATCH_BYTES = 16_000_000
BATCHES_WAITING = 2
TRANSACTION_BYTES = 200_000_000  # DuckDB keeps every batch in memory until its transaction ends


def as_dbt_job(model: Model) -> tuple[Model, Model]:
    """The functions `model` and `materialize` for dbt-duckdb to call.

    It shows whatever they raise with a traceback. So a refusal is left in a variable, for the materialization to raise.
    """

    def run(dbt: Any, session: Any) -> None:
        try:
            set_memory_limit(session)  # The areas may have become known.
            session.execute("set variable stored_as = ?", [store(session, dbt.this, model(dbt, session))])
        except NOT_BUGS as error:
            session.execute("set variable refusal = ?", [str(error)])

    return run, lambda result, session: None


def store(session: duckdb.DuckDBPyConnection, this: Any, result: Any) -> str:
    """Store what a model returned as the relation `this`, and say whether that is a view or a table."""
    name = _relation(this, this.identifier)
    if isinstance(result, Bundle):
        session.execute(f"create or replace view {name} as {result}")
        return "view"
    session.register("result", result).execute(f"create or replace table {name} as from result").unregister("result")
    return "table"


class Bundle(str):
    """The query that shows all of a model's parts."""


def bundle(session: duckdb.DuckDBPyConnection, this: Any, pieces: Pieces) -> Bundle:
    """Store the parts of the model `dbt.this`. Pieces are written while the next are computed, and none is kept."""
    with session.cursor() as cursor, ThreadPoolExecutor(1) as pool:
        writer, writes = _Writer(cursor, this), deque[Future[None]]()
        for key, batch in _batches(pieces):
            writes.append(pool.submit(writer.write, key, batch))
            while len(writes) > BATCHES_WAITING:
                writes.popleft().result()
        for write in writes:
            write.result()
        writer.commit()
    selects = (f"select {literal(part)} as part, * from {table}" for (part, _), table in writer.tables.items())
    return Bundle(" union all by name ".join(selects))


def _relation(this: Any, name: str) -> str:
    return ".".join(map(identifier, (this.database, this.schema, name)))


class _Writer:
    """Adds batches to the tables of one model, in as few transactions as memory allows."""

    def __init__(self, cursor: duckdb.DuckDBPyConnection, this: Any) -> None:
        self.cursor, self.this = cursor.execute("set enable_progress_bar = false"), this
        self.tables: dict[Key, str] = {}
        self.uncommitted_bytes: int | None = None  # None outside a transaction

    def write(self, key: Key, batch: pa.Table) -> None:
        self.cursor.register("batch", batch)
        if key not in self.tables:
            self.commit()
            self._create(key)
        if self.uncommitted_bytes is None:
            self.cursor.execute("begin")
        self.cursor.execute(f"insert into {self.tables[key]} from batch")
        self.cursor.unregister("batch")
        self.uncommitted_bytes = (self.uncommitted_bytes or 0) + batch.nbytes
        if self.uncommitted_bytes > TRANSACTION_BYTES:
            self.commit()

    def _create(self, key: Key) -> None:
        others = sum(part == key[0] for part, _ in self.tables)
        table = self.tables[key] = _relation(self.this, f"{self.this.identifier}__{key[0]}{others or ''}")
        with suppress(duckdb.CatalogException):  # Some releases' working databases have a view of this name.
            self.cursor.execute(f"drop view if exists {table}")
        self.cursor.execute(f"create or replace table {table} as from batch limit 0")

    def commit(self) -> None:
        if self.uncommitted_bytes is not None:
            self.cursor.execute("commit")
            self.uncommitted_bytes = None


def _batches(pieces: Pieces) -> Iterator[tuple[Key, pa.Table]]:
    """Small pieces of one part and schema are joined, since every write has a fixed cost."""
    waiting: dict[Key, list[pa.Table]] = defaultdict(list)
    for part, piece in pieces:
        table = pa.Table.from_pandas(piece, preserve_index=False) if isinstance(piece, pd.DataFrame) else piece
        key = (part, table.schema.to_string(show_schema_metadata=False))
        waiting[key].append(table)
        if sum(each.get_total_buffer_size() for each in waiting[key]) >= BATCH_BYTES:
            yield key, pa.concat_tables(waiting.pop(key))
    yield from ((key, pa.concat_tables(tables)) for key, tables in waiting.items())
