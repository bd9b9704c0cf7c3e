# INE's record layouts. A field is at `[start, width]`, counting from 1, and has `names` in a file with a header.
#
# `add` is added to a year that is written with its last digits. An `optional` column may be absent from a header.
# `tested` says that real fixed-width records have been read with the layout. No real file with a header has been.
# A layout may change any of the `codes` that are listed in record_layouts.py.

deaths_1980:
  title: deaths (MNP), 1980-1998
  table: deaths
  length: 42
  tested: true
  fields:
    birth_month: {at: [6, 2]}
    birth_year: {at: [8, 3], add: 1000}
    sex: {at: [11, 1]}
    municipality: {at: [15, 3]}
    province: {at: [18, 2]}
    month: {at: [20, 2]}
    year: {at: [22, 2], add: 1900}
    age: {at: [28, 3]}

deaths_1999:
  title: deaths (MNP), 1999-2008
  table: deaths
  length: 54
  tested: true
  fields:
    birth_month: {at: [6, 2]}
    birth_year: {at: [8, 4]}
    sex: {at: [14, 1]}
    municipality: {at: [21, 3]}
    province: {at: [24, 2]}
    month: {at: [26, 2]}
    year: {at: [28, 4]}
    age: {at: [36, 3]}

deaths_2009:
  title: deaths (MNP), from 2009
  table: deaths
  length: 87
  tested: true
  fields:
    birth_month: {at: [6, 2], names: [MESN], optional: true}
    birth_year: {at: [8, 4], names: [ANON], optional: true}
    sex: {at: [12, 1], names: [SEXO]}
    month: {at: [13, 2], names: [MESDEF]}
    year: {at: [15, 4], names: [ANODEF]}
    lives_in: {at: [32, 1], names: [LUGRES], optional: true}
    province: {at: [33, 2], names: [CPRORE]}
    municipality: {at: [35, 3], names: [CMUNRE]}
    age: {at: [44, 3], names: [AÑOSC, ANOSCUM]}

births_1975:
  title: births (MNP), 1975-1979
  table: births
  length: 50
  fields:
    month: {at: [6, 2]}
    year: {at: [8, 2], add: 1900}
    sex: {at: [10, 1]}
    province: {at: [37, 2]}
    age: {at: [45, 2]}

births_1980:
  title: births (MNP), 1980-1995
  table: births
  length: 68
  fields:
    month: {at: [10, 2]}
    year: {at: [12, 2], add: 1900}
    municipality: {at: [23, 3]}
    province: {at: [26, 2]}
    born_alive: {at: [46, 1]}
    sex: {at: [47, 1]}
    age: {at: [59, 2]}

births_1996:
  title: births (MNP), 1996-2006
  table: births
  length: 85
  fields:
    month: {at: [6, 2]}
    year: {at: [8, 4]}
    municipality: {at: [27, 3]}
    province: {at: [30, 2]}
    age: {at: [58, 2]}
    sex: {at: [69, 1]}
    born_alive: {at: [70, 1]}

births_2007:
  title: births (MNP), from 2007
  table: births
  length: 202
  fields:
    month: {at: [6, 2], names: [MESPAR]}
    year: {at: [8, 4], names: [ANOPAR]}
    province: {at: [45, 2], names: [PROREM]}
    municipality: {at: [47, 3], names: [MUNREM]}
    age: {at: [144, 2], names: [EDADM]}
    sex: {at: [167, 1], names: [SEXO]}
    born_alive: {at: [173, 1], names: [NACVN], optional: true}
    outcome: {names: [CLASIF], optional: true}

evr:
  title: residential variations (EVR), 1988-2021
  table: migration
  length: 37
  tested: true
  fields:
    sex: {at: [1, 1], names: [SEXO]}
    age: {at: [7, 3], names: [EDAD]}
    birth_month: {at: [10, 2], names: [MESNAC], optional: true}
    birth_year: {at: [12, 4], names: [ANONAC], optional: true}
    nationality: {at: [16, 3], names: [CNAC], optional: true}
    destination_province: {at: [19, 2], names: [PROVALTA]}
    destination_municipality: {at: [21, 3], names: [MUNIALTA]}
    month: {at: [24, 2], names: [MESVAR]}
    year: {at: [26, 4], names: [ANOVAR]}
    origin_province: {at: [30, 2], names: [PROVBAJA]}
    origin_municipality: {at: [32, 3], names: [MUNIBAJA]}

evr_with_days:
  title: residential variations (EVR), the older release of 2005-2010
  table: migration
  length: 37
  caution: which end of a move is its origin rests on one reader's word, so check a total against INE's tables
  fields:
    sex: {at: [1, 1]}
    birth_day: {at: [7, 2]}
    birth_month: {at: [9, 2]}
    birth_year: {at: [11, 4]}
    nationality: {at: [15, 3]}
    origin_province: {at: [18, 2]}
    origin_municipality: {at: [20, 3]}
    day: {at: [23, 2]}
    month: {at: [25, 2]}
    year: {at: [27, 4]}
    destination_province: {at: [31, 2]}
    destination_municipality: {at: [33, 3]}

emcr:
  title: migrations and changes of residence (EMCR), from 2021
  table: migration
  codes: {open_age: 90}
  fields:
    year: {names: [ANYO]}
    quarter: {names: [TRIM]}
    kind_of_move: {names: [TIPO_MIGR]}
    sex: {names: [SEXO]}
    age: {names: [EDAD]}
    birth_year: {names: [ANAC], optional: true}
    nationality: {names: [PAIS_NACIO], optional: true}
    destination_province: {names: [PROVDEST]}
    destination_municipality: {names: [MUNIDEST]}
    origin_province: {names: [PROVPROC]}
    origin_municipality: {names: [MUNIPROC]}

padron:
  title: the register (padrón), as of 2016
  table: population
  length: 21
  tested: true
  codes: {open_age: 100, open_age_code: 999}
  fields:
    province: {at: [1, 2], names: [CPRO]}
    municipality: {at: [3, 3], names: [CMUN]}
    sex: {at: [6, 1], names: [SEXO]}
    age: {at: [15, 3], names: [EDAD]}
