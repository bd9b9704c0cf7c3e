# Eurostat's codes in words, for files that have codes alone. Ages, sexes and places are read from their codes.

datasets:  # By the start of the code; the longest that fits is taken.
  demo_pjan: Population on 1 January
  demo_pjanind: Population structure ratios
  demo_r_pjan: Population on 1 January
  demo_r_pjanind: Population structure ratios
  demo_r_d2jan: Population on 1 January
  demo_r_d3dens: Population density
  migr_pop: Population on 1 January
  demo_fasec: Live births
  demo_fagec: Live births
  demo_fordagec: Live births
  demo_fmonth: Live births
  demo_r_births: Live births
  demo_r_fagec: Live births
  demo_frate: Fertility rates
  demo_r_frate: Fertility rates
  demo_find: Fertility rates
  demo_magec: Deaths
  demo_mmonth: Deaths
  demo_r_deaths: Deaths
  demo_r_magec: Deaths
  demo_minf: Infant deaths
  demo_mlexpec: Life expectancy
  demo_r_mlifexp: Life expectancy
  migr_imm: Immigration from abroad
  migr_emi: Emigration to abroad
  proj_: Projection

labels:
  unit: {NR: Number, PER: Persons, THS: Thousand, THS_PER: Thousand persons, PC: Percentage, RT: Rate, YR: Mean age}
  agedef: {COMPLET: Age in completed years, REACH: Age reached during the year}
  citizen: {NAT: National, FOR: Foreign}
  c_birth: {NAT: National, FOR: Foreign}
  indic_de:
    JAN: Population on 1 January
    MJAN: Population on 1 January - males
    FJAN: Population on 1 January - females
    AVG: Average population
    LBIRTH: Live births
    DEATH: Deaths
    CNMIGRAT: Net migration
    NATGROW: Natural change
    GROW: Population change
    GBIRTHRT: Crude birth rate
    GDEATHRT: Crude death rate
    CNMIGRATRT: Crude rate of net migration
