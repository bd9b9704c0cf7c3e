"""Several results of one computation as the one relation that a dbt model returns, told apart by `part`.

Each part is stored in a table of its own, `work.MODEL__PART`, and the model is a view of them all. In one table,
every row would pay for the columns of all the other parts.
"""

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor

import duckdb
import pandas as pd
import pyarrow as pa

from poboa.runtime import bulk

Key = tuple[str, str]  # a part, and the schema of its pieces
Pieces = Iterable[tuple[str, pa.Table | pd.DataFrame]]

BATCH_BYTES = 16_000_000
BATCHES_WAITING = 2
TRANSACTION_BYTES = 200_000_000  # DuckDB keeps every batch in memory until its transaction ends


def bundle(session: duckdb.DuckDBPyConnection, model: str, pieces: Pieces) -> duckdb.DuckDBPyRelation:
    """For a model materialized as `parts`. Pieces are written while the next are computed, and none is kept."""
    with session.cursor() as cursor, ThreadPoolExecutor(1) as pool:
        writer, writes = _Writer(cursor, model), deque[Future[None]]()
        for key, batch in _batches(pieces):
            writes.append(pool.submit(writer.write, key, batch))
            while len(writes) > BATCHES_WAITING:
                writes.popleft().result()
        for write in writes:
            write.result()
        writer.commit()
    selects = (f"select '{part}' as part, * from working.work.{name}" for (part, _), name in writer.names.items())
    return session.sql(" union all by name ".join(selects))


class _Writer:
    """Adds batches to the tables of one model, in as few transactions as memory allows."""

    def __init__(self, cursor: duckdb.DuckDBPyConnection, model: str) -> None:
        self.cursor, self.model = cursor.execute("set enable_progress_bar = false"), model
        self.names: dict[Key, str] = {}  # in schema `work`
        self.stored_as: dict[Key, str] = {}
        self.uncommitted_bytes: int | None = None  # None outside a transaction

    def write(self, key: Key, batch: pa.Table) -> None:
        self.cursor.register("batch", batch)
        if key not in self.names:
            self.commit()
            others = sum(part == key[0] for part, _ in self.names)
            self.names[key] = f"{self.model}__{key[0]}{others or ''}"
            self.stored_as[key] = bulk.create_table(self.cursor, self.names[key], "from batch limit 0")
        if self.uncommitted_bytes is None:
            self.cursor.execute("begin")
        self.cursor.execute(f"insert into {self.stored_as[key]} from batch")
        self.cursor.unregister("batch")
        self.uncommitted_bytes = (self.uncommitted_bytes or 0) + batch.nbytes
        if self.uncommitted_bytes > TRANSACTION_BYTES:
            self.commit()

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
