"""Several results of one computation as the one table that a dbt model returns, told apart by `part`."""

import tempfile
from collections.abc import Iterable
from typing import IO, Any

import duckdb
import pandas as pd
import pyarrow as pa

from poboa.frames.long_tables import Parts


def bundle(session: duckdb.DuckDBPyConnection, parts: Parts | Iterable[tuple[str, pd.DataFrame]]) -> Any:
    """Each piece goes to a nameless file as it comes, so that a large result is never in memory whole.

    The relation that is returned can be read once.
    """
    streams: dict[tuple[str, str], tuple[IO[bytes], Any]] = {}
    for name, piece in parts:
        table = pa.Table.from_pandas(piece, preserve_index=False) if isinstance(piece, pd.DataFrame) else piece
        key = (name, table.schema.to_string(show_schema_metadata=False))
        if key not in streams:
            file: IO[bytes] = tempfile.TemporaryFile()  # noqa: SIM115 - closed with its reader
            streams[key] = (file, pa.ipc.new_stream(file, table.schema))
        streams[key][1].write_table(table, max_chunksize=200_000)
    selects = []
    for number, ((name, _), (file, writer)) in enumerate(streams.items()):
        writer.close()
        file.seek(0)
        session.register(f"part_{number}", pa.ipc.open_stream(file))
        selects.append(f"select '{name}' as part, * from part_{number}")
    return session.sql(" union all by name ".join(selects))
