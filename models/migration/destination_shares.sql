-- IGE 2010, "Proxección dos movementos migratorios", step 3 between provinces: the share of an origin's departures
-- that goes to each destination. It is the mean of each year's shares.
with yearly as (
    select
        pairs.origin,
        pairs.destination,
        pairs.channel,
        sum(pairs.moves / nullif(windows.departures, 0)) as summed_shares
    from {{ ref('account_pairs') }} as pairs
    inner join {{ ref('pair_windows') }} as windows using (origin, channel, year)
    group by all
)

select
    origin,
    destination,
    channel,
    summed_shares / nullif(sum(summed_shares) over (partition by origin, channel), 0) as destination_share
from yearly
