"""Where each area's migrants come from and go to."""

from duckdb import DuckDBPyConnection

from poboa.outputs.report.nesting import Nested, nested

NAMED_PARTNERS = 10


def read_moves(connection: DuckDBPyConnection) -> Nested:
    """area -> scenario -> year -> the other end, arrivals, departures and 1 if derived, with the largest first.

    Areas beyond the largest partners are summed under a null end. A side with no row is null. A group of several
    areas has only the years with pairs, since its members' totals would count the moves between them.
    """
    query = f"""
        with sides as (
            select destination as member_code, origin as other_end, 'in' as direction, * from main.migration_flows
            union all
            select origin, destination, 'out', * from main.migration_flows
        ),

        crossing as (
            select
                areas.area_code, scenario, year, other_end, direction, moves, basis,
                other_end in (select area_code from stages.reporting_areas) as is_pair
            from sides
            join stages.reporting_areas as areas using (member_code)
            anti join stages.reporting_areas as inside
                on inside.area_code = areas.area_code and inside.member_code = other_end
            qualify areas.area_code in (select area_code from stages.reporting_areas group by all having count(*) = 1)
                or bool_or(is_pair) over (partition by areas.area_code, scenario, year)
        ),

        partners as (
            select
                area_code, scenario, year, other_end, is_pair,
                sum(moves) filter (direction = 'in') as arrivals,
                sum(moves) filter (direction = 'out') as departures,
                sum(moves) as moves,
                bool_or(basis = 'derived') as is_derived
            from crossing group by all
        ),

        ranked as (
            select *, row_number() over (
                partition by area_code, scenario, year, is_pair order by moves desc, other_end
            ) as place
            from partners
        ),

        shown as (
            select
                area_code, scenario, year,
                if(place <= {NAMED_PARTNERS}, other_end, null) as shown_end,
                round(sum(arrivals))::bigint as arrivals,
                round(sum(departures))::bigint as departures,
                sum(moves) as moves,
                bool_or(is_derived)::int as is_derived
            from ranked group by all
        )

        select
            area_code, scenario, year,
            list((shown_end, arrivals, departures, is_derived) order by shown_end is null, moves desc, shown_end)
        from shown group by all order by area_code, scenario, year
    """
    return nested(connection, query)
