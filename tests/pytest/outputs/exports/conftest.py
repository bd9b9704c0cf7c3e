"""A small synthetic result whose names are as awkward as names can be."""

import duckdb
import pytest

RESULT = """
create schema stages;
create table stages.rates as select 0.25 as rate;
create table build_info as from (values
    ('dataset', 'name', 'Isle "of" <b>Tests</b>'), ('dataset', 'synthetic', 'true'),
    ('dataset', 'credits', 'Fonte: Oficina de Muñiz' || chr(10) || '=Second; source'),
    ('setting', 'edition', 'current'), ('setting', 'method', 'official'), ('setting', 'base_year', '2001')
) as t (section, key, value);

create temporary table places as from (values
    ('Z', 'Isle', 'region', 1), ('007', '=HYPERLINK("x", "y")', 'town', 2), ('08', 'Ría; "d''Ares", Łódź', 'town', 3),
    ('09', 'Isle', 'town', 4), ('G', '@coast', 'district', 5)
) as t (area_code, name, level, weight);
create temporary table people as from
    (values ('M', 0), ('F', 7)) as s (sex, extra),
    (values (0, 0), (1, 4), (5, 9), (10, 84), (85, null)) as a (age_from, age_to);

create table published_estimates as
select area_code, name, level, reference_date, sex, age_from, age_to,
    weight * 1000003 + age_from * 11 + extra + step * 1000 as population,
    if(step = 2 or (step = 1 and area_code = '08'), 'provisional', 'definitive') as status
from places, people,
    (values (date '2000-01-01', 0), (date '2000-07-01', 1), (date '2001-01-01', 2)) as d (reference_date, step)
where step > 0 or level = 'region'
order by hash(population);

create table published_estimates_single_age as from published_estimates limit 0;

create table published_projection as
select scenario, area_code, name, level, year, sex, age_from, age_to,
    (weight * 1009 + age_from + extra * 100 + year) * factor as population
from places, people, range(2001, 2004) as y (year), (values ('central', 1), ('low', 0)) as s (scenario, factor);

create table published_indicators as
select scenario, area_code, name, level, year, weight * year as population, 3 - weight as net_migration,
    if(weight = 2, null, round(1 + weight / 7, 3)) as total_fertility_rate, 40 + weight / 3 as mean_age
from places, (values ('observed', 2000), ('central', 2001), ('central', 2002)) as s (scenario, year);
"""


@pytest.fixture(scope="session")
def small_result(tmp_path_factory):
    out = tmp_path_factory.mktemp("small result")
    with duckdb.connect(out / "poboa.duckdb") as connection:
        connection.execute(RESULT)
        columns = "select table_name, column_name from duckdb_columns() where table_name like 'published%'"
        for table, column in connection.execute(columns).fetchall():
            connection.execute(f"comment on table {table} is 'About {table}. {'A long note. ' * 30}'")
            connection.execute(f"comment on column {table}.{column} is 'Meaning of {column}'")
    return out
