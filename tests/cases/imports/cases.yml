# Small files of invented figures, each with its right answer. tests/pytest/inputs/importing/test_import_cases.py runs them.
imports:
- case: merged-twice
  story: The folder has the sum under the new code, and the file has its parts under the old ones.
  args: deaths_ige.csv --as deaths
  checks:
  - ask: select sum(count) from imported where year=2012
    right: 30
    within: 0
- case: ige-kind-of-move
  story: IGE's kinds of departure name the far end.
  args: out.csv --as migration
  checks:
  - ask: select sum(count) from imported where destination='abroad'
    right: 10
    within: 0
- case: map-total-becomes-age
  story: --map is meant for the places, and must not make an age of the all-ages total.
  args: t.csv --as population --map Total=27
  checks:
  - ask: select sum(count) from imported where area_code='27' and age_from is not null
    right: 100
    within: 0
- case: foreigners-as-everyone
  story: The only total is that of foreigners.
  args: t.csv --as population
  refused: true
- case: rates-as-counts
  story: Birth rates, not births.
  args: t.csv --as births
  refused: true
- case: px-nil
  story: In PC-Axis "-" is nil, not unknown.
  args: t.px --as births
  checks:
  - ask: select count(*) from imported where area_code='15801' and year=2021 and count=0
    right: 1
    within: 0
- case: px-gender
  story: Sex is called gender.
  args: t.px --as population --area ES
  checks:
  - ask: select sum(count) from imported where sex='F'
    right: 41
    within: 0
- case: advice-takes-a-part
  story: INE's English headings.
  args: t.csv --as population
  checks:
  - ask: select sum(count) from imported where area_code='ES'
    right: 900
    within: 0
- case: json-national-row
  story: Spain's row has another variable than the provinces'.
  args: t.json --as births
  checks:
  - ask: select sum(count) from imported where area_code='ES'
    right: 90
    within: 0
- case: country-of-origin
  story: Arrivals by country of origin.
  args: t.csv --as migration --origin abroad
  checks:
  - ask: select sum(count) from imported where origin='abroad'
    right: 30
    within: 0
