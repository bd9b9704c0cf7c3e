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

Pieces = Iterable[tuple[str, pa.Table | pd.DataFrame]]

BATCH_BYTES = 16_000_000
BATCHES_WAITING = 2
TRANSACTION_BYTES = 500_000_000  # DuckDB keeps every batch in memory until its transaction ends


def bundle(session: duckdb.DuckDBPyConnection, model: str, pieces: Pieces) -> duckdb.DuckDBPyRelation:
    """For a model materialized as `parts`. Pieces are written while the next are computed, and none is kept."""
    tables: dict[tuple[str, str], str] = {}  # by part and schema
    with session.cursor() as writer, ThreadPoolExecutor(1) as pool:
        writer.execute("set enable_progress_bar = false; begin")
        writes: deque[Future[None]] = deque()
        uncommitted = 0
        for key, batch in _batches(pieces):
            is_first = key not in tables
            if is_first:
                others = sum(part == key[0] for part, _ in tables)
                tables[key] = f"working.work.{model}__{key[0]}{others or ''}"
            writes.append(pool.submit(_write, writer, tables[key], batch, is_first))
            uncommitted += batch.get_total_buffer_size()
            if uncommitted > TRANSACTION_BYTES:
                writes.append(pool.submit(_begin_again, writer))
                uncommitted = 0
            while len(writes) > BATCHES_WAITING:
                writes.popleft().result()
        for write in writes:
            write.result()
        writer.execute("commit")
    selects = (f"select '{part}' as part, * from {table}" for (part, _), table in tables.items())
    return session.sql(" union all by name ".join(selects))


def _batches(pieces: Pieces) -> Iterator[tuple[tuple[str, str], pa.Table]]:
    """Small pieces of one part and schema are joined, since every write has a fixed cost."""
    waiting: dict[tuple[str, str], list[pa.Table]] = defaultdict(list)
    for part, piece in pieces:
        table = pa.Table.from_pandas(piece, preserve_index=False) if isinstance(piece, pd.DataFrame) else piece
        key = (part, table.schema.to_string(show_schema_metadata=False))
        waiting[key].append(table)
        if sum(each.get_total_buffer_size() for each in waiting[key]) >= BATCH_BYTES:
            yield key, pa.concat_tables(waiting.pop(key))
    yield from ((key, pa.concat_tables(tables)) for key, tables in waiting.items())


def _begin_again(writer: duckdb.DuckDBPyConnection) -> None:
    writer.execute("commit; begin")


def _write(writer: duckdb.DuckDBPyConnection, table: str, batch: pa.Table, is_first: bool) -> None:
    writer.register("batch", batch)
    writer.execute(f"create or replace table {table} as from batch" if is_first else f"insert into {table} from batch")
    writer.unregister("batch")
