"""Count records as they stream through DuckDB. Only the counts are kept, and nothing is written to disk."""

from collections.abc import Iterable, Iterator
from typing import get_args

import duckdb
import pyarrow as pa

from poboa.errors import PoboaError
from poboa.inputs import limits
from poboa.inputs.importing.place_names import divisions
from poboa.inputs.importing.records.record_layouts import FieldName
from poboa.inputs.importing.records.record_stream import RecordFile
from poboa.inputs.problems import Unreadable
from poboa.runtime.quoting import literal

ABROAD = -1  # A place is its province times 1000, plus its municipality, which is 0 where it is masked.
_MOTHERS = (8, 70)


def connect() -> duckdb.DuckDBPyConnection:
    """With no folder for temporary files, DuckDB cannot spill records to disk."""
    return duckdb.connect(config={"temp_directory": "", "threads": 2, "preserve_insertion_order": False})


def count_records(database: duckdb.DuckDBPyConnection, file: RecordFile, batches: Iterable[pa.Table]) -> None:
    """Make the table `counted`, with the `count` and the first `line` of each kind of record.

    A kind has a `fault`, a reason to be `left_out`, or `origin` and `destination` (for others than moves, both are the
    residence), `year`, `part` (the month or semester), `sex`, `age`, `birth_year` (0 if it does not fit the
    age) and `nationality`.
    """
    failures: list[BaseException] = []

    def stream() -> Iterator[pa.RecordBatch]:
        try:
            for table in batches:
                yield from table.to_batches()
        except (PoboaError, KeyboardInterrupt) as failure:  # DuckDB would wrap it in an error of its own.
            failures.append(failure)

    database.register("records", pa.RecordBatchReader.from_batches(file.schema, stream()))
    try:
        database.execute(f"create or replace table counted as {_query(file)}")
    except duckdb.OutOfMemoryException as failure:
        raise Unreadable("has more kinds of record than fit in memory. Import one year at a time.") from failure
    finally:
        database.unregister("records")
    if failures:
        raise failures[0]


def _query(file: RecordFile) -> str:
    codes, is_move = file.layout.codes, file.layout.table == "migration"
    ends = ("origin_", "destination_") if is_move else ("", "")
    texts = ", ".join(_text(file, name) for name in file.fields)
    numbers = ", ".join(_number(file, name) for name in get_args(FieldName))
    # A register's records repeat, so it is quicker to count them before reading their fields. Events seldom do.
    is_register = file.layout.table == "population"
    tally, grouping = ("min(line) as line, count(*)", "group by all") if is_register else ("line, 1", "")
    return f"""
        with texts as (
            select {tally} as count, {_length_fault(file)} as has_wrong_length, {texts}
            from records
            where {_is_filled(file)}
            {grouping}
        ),
        numbers as (select line, count, has_wrong_length, {numbers} from texts),
        aged as (select *, {_age(file)} as own_age from numbers)
        select
            {_fault(file)} as fault,
            {_left_out(file)} as left_out,
            {_place(file, ends[0])} as origin,
            {_place(file, ends[1])} as destination,
            year,
            coalesce(month, (quarter + 1) // 2) as part,
            case sex when {codes.male} then 'M' when {codes.female} then 'F' end as sex,
            own_age as age,
            case when year - birth_year - own_age in (0, 1) then birth_year else 0 * birth_year end as birth_year,
            case
                when nationality = {codes.national} then 'national' when nationality between 1 and 998 then 'foreign'
            end as nationality,
            sum(count)::bigint as count,
            min(line) as line
        from aged
        group by 1, 2, 3, 4, 5, 6, 7, 8, 9, 10
    """


def _text(file: RecordFile, name: str) -> str:
    at = {str(key): field.at for key, field in file.layout.fields.items()}[name]
    return name if file.header or not at else f"substr(record, {at[0]}, {at[1]}) as {name}"


def _is_filled(file: RecordFile) -> str:
    if file.header:
        return f"trim(concat({', '.join(file.fields)})) != ''"
    return "(strlen(record) > 0 and not starts_with(record, ' ')) or trim(record) != ''"


def _length_fault(file: RecordFile) -> str:
    """A trimmed record must still reach the last of its fields that is never blank."""
    if file.header:
        return "false"
    length = file.layout.length
    never_blank = [field.at for name, field in file.layout.fields.items() if name in ("year", "month", "sex", "age")]
    shortest = max(sum(at) - 1 for at in never_blank if at) if file.trimmed else length
    return f"strlen(record) != {length} and (strlen(record) < {shortest} or strlen(rtrim(record)) > {length})"


def _number(file: RecordFile, name: str) -> str:
    """Null where the field is blank or absent, and -1 where it is no number."""
    if name not in file.fields:
        return f"null::{'varchar' if name == 'kind_of_move' else 'integer'} as {name}"
    if name == "kind_of_move":
        return f"trim({name}) as {name}"
    add = {str(key): field.add for key, field in file.layout.fields.items()}[name]
    number = f"try_cast({name} as integer)" + (f" + {add}" if add else "")
    return f"coalesce({number}, case when trim({name}) not in ('', 'NA', '.') then -1 end) as {name}"


def _age(file: RecordFile) -> str:
    """Completed years, from the dates where the age is blank. Null if it is not stated, or is no age."""
    codes = file.layout.codes
    first, last = _MOTHERS if file.layout.table == "births" else (0, limits.AGE)
    before_birthday = "(month * 100 + coalesce(day, 0) < birth_month * 100 + coalesce(birth_day, 0))::integer"
    by_dates = f"case when birth_month between 1 and 12 then year - birth_year - {before_birthday} end"
    age = f"coalesce(age, {by_dates})" if "birth_month" in file.fields else "age"
    is_open = f"when age = {codes.open_age_code} then {codes.open_age}" if codes.open_age_code else ""
    return f"case {is_open} when {age} between {first} and {last} then {age} end"


def _in_spain(end: str) -> str:
    return f"coalesce({end}province between 1 and {len(divisions('provinces'))}, false)"


def _is_abroad(file: RecordFile, end: str) -> str:
    codes = file.layout.codes
    kind = codes.from_abroad if end == "origin_" else codes.to_abroad
    return f"coalesce(kind_of_move = {literal(kind)}, {end}province = {codes.abroad}, false)"


def _place(file: RecordFile, end: str) -> str:
    """A municipality may be written with its province before it."""
    own = f"case when {_in_spain(end)} then {end}province * 1000 + coalesce({end}municipality, 0) % 1000 end"
    return f"case when {_is_abroad(file, end)} then {ABROAD} else {own} end" if end else own


def _fault(file: RecordFile) -> str:
    """What is wrong with a record, in words that follow `has`."""
    codes, table = file.layout.codes, file.layout.table
    rules = {"another length than the layout's": "has_wrong_length"}
    if table != "population":
        part, last = ("month", 12) if "month" in file.fields else ("quarter", 4)
        rules["no valid year"] = f"not coalesce(year between {limits.FIRST_YEAR} and {limits.LAST_YEAR}, false)"
        rules[f"no valid {part}"] = f"not coalesce({part} between 1 and {last}, false)"
    rules[f"a sex that is neither {codes.male} nor {codes.female}"] = (
        f"coalesce(sex not in ({codes.male}, {codes.female}), true)"
    )
    rules["an age that is no number"] = "age < 0"
    if "kind_of_move" in file.fields:
        kinds = ", ".join(map(literal, (codes.from_abroad, codes.to_abroad, codes.inland)))
        rules["a kind of move that is not known"] = f"kind_of_move not in ({kinds})"
    for end in ("origin_", "destination_") if table == "migration" else ("",):
        is_placed = f"({_in_spain(end)} or {_is_abroad(file, end)})" if end else _in_spain(end)
        is_needed = table in ("migration", "population")
        rules[f"no valid {end.replace('_', ' ')}province"] = f"not {is_placed}" if is_needed else "province < 0"
        rules[f"no valid {end.replace('_', ' ')}municipality"] = (
            f"{_in_spain(end)} and ({end}municipality < 0 or {end}municipality // 1000 not in (0, {end}province))"
        )
    if table == "migration":
        rules["a lapsed registration as its origin, so the ends may be the other way round"] = (
            f"origin_province = {codes.abroad} and origin_municipality = {codes.lapsed}"
        )
    return "case " + " ".join(f"when {test} then {literal(fault)}" for fault, test in rules.items()) + " end"


def _left_out(file: RecordFile) -> str:
    codes = file.layout.codes
    if file.layout.table == "migration":
        return "null::varchar"
    return f"""case
        when born_alive != {codes.alive} or outcome = {codes.stillborn} then 'stillbirths'
        when lives_in = {codes.lives_abroad} or not {_in_spain("")} then 'of people who lived abroad, or nowhere stated'
    end"""
