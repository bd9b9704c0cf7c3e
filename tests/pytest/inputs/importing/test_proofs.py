"""A file that is no count of everyone is refused, with the cause and with no advice that would write it."""

import re

import pytest
from import_folders import NORWAY, json_stat, px

LUGO = {"Provincias": "27 Lugo", "Periodo": "2020"}
# The file, the table and options, and the check or words of the refusal.
REFUSED = {
    "foreign total": (
        "Citizenship;Year;Value|Foreigners, total;2020;9|Asia;2020;3",
        "population --area ES",
        "everyone",
    ),
    "foreign parts use up the total": (
        "Nacionalidad;Periodo;Total|Total;2020;900|Francia;2020;600|Perú;2020;300",
        "population",
        "check: everyone",
    ),
    "one nationality": ("Provincias;Nacionalidad;Periodo;Total|27 Lugo;Extranjera;2020;9", "deaths", "everyone"),
    "foreigners in the title": (px("Población extranjera por provincia", LUGO, "9"), "population", "check: everyone"),
    "foreigners in the heading": ("Provincias;Periodo;Extranjeros|27 Lugo;2020;9", "population", "everyone"),
    "a declared total of a part": (
        px("Población", {"Grupo": "Extranjeros,Asia"} | LUGO, "9 3", 'ELIMINATION("Grupo")="Extranjeros";'),
        "population",
        "no label is known to count everyone",
    ),
    "a part by --where": (
        "Estado civil;Periodo;Total|Total;2020;9|Casados;2020;4",
        "population --where 'Estado civil=Casados'",
        "check: everyone",
    ),
    "the old alone": (
        "Edad;Periodo;Total|Total;2020;900|65-84;2020;600|85 y más;2020;300",
        "deaths",
        "only the ages 65 and over",
    ),
    "rates with three decimals": ("Provincias;Periodo;Total|27 Lugo;2020;5,712|15;2020;0", "births", "no whole number"),
    "rates by their units": (px("Nacimientos", LUGO, "6", 'UNITS="Por mil habitantes";'), "births", "check: units"),
    "rates called people": (px("Nacimientos", LUGO, "10.08", 'UNITS="Personas";'), "births", "no whole number"),
    "rates of moves": ("Provincias;Periodo;Total|27 Lugo;2020;5,7", "net_migration", "check: units"),
    "thousands": ("freq,unit,geo\\TIME_PERIOD\t2020|A,THS,ES\t47000", "population", "check: units"),
    "percentages": (
        "Sexo;Periodo;Total|Total;2020;100|Hombres;2020;48,5|Mujeres;2020;51,5",
        "population",
        "percentages",
    ),
    "only rates among the measures": (
        json_stat(
            "",
            {"indicator": {"a": "Birth rate", "b": "Deaths"}, "geo": {"ES": "Spain"}, "time": {"2020": "2020"}},
            [8, 9],
        ),
        "births",
        "has no count of births",
    ),
    "another subject": (px("Matrimonios por provincia", LUGO, "9"), "births", "check: subject"),
    "an unknown subject": (px("Turismos por provincia", LUGO, "9"), "population", "check: subject"),
    "a projection": (px("Proyección de la población", LUGO, "9"), "population", "--as controls"),
    "a scenario as the past": ("Escenario;Periodo;Total|Central;2030;9|Bajo;2030;8", "births", "--as controls"),
    "a balance as moves": (px("Saldo migratorio", LUGO, "9"), "migration --origin abroad", "check: subject"),
    "a part of the balance": (px("Saldo migratorio con el extranjero", LUGO, "9"), "net_migration", "only a part"),
    "departures as arrivals": (px("Emigraciones", LUGO, "9"), "migration --origin abroad", "about departures"),
    "inland moves as foreign": (
        px("Inmigraciones interprovinciales", LUGO, "9"),
        "migration --origin abroad",
        "other moves",
    ),
    "all departures as foreign": (
        "Emigración;Provincias;Periodo;Total|Total;27 Lugo;2020;9|Emigración interna;27 Lugo;2020;6",
        "migration --destination abroad",
        "Leave out --destination",
    ),
    "the total of departures as foreign": (
        "Emigración;Provincias;Periodo;Total|Total;27 Lugo;2020;9",
        "migration --destination abroad",
        "Leave out --destination",
    ),
    "a total of some ages": (
        "Edad;Periodo;Total|Total 16 y más;2020;9|16-64;2020;4|65+;2020;5",
        "deaths",
        "not a known",
    ),
    "a population with no children": (
        "Edad;Periodo;Total|16+;2020;9",
        "population",
        "Import a table that has them all",
    ),
    "countries with no total": (
        "País de procedencia;Periodo;Total|Francia;2020;9|Perú;2020;6",
        "migration --origin abroad",
        "no total",
    ),
    "sexes over their total": ("Sexo;Periodo;Total|Total;2020;60|Hombres;2020;40|Mujeres;2020;50", "births", "sums"),
    "sexes under their total": ("Sexo;Periodo;Total|Total;2020;100|Hombres;2020;40|Mujeres;2020;50", "births", "sums"),
    "ages under their total": ("Edad;Periodo;Total|Total;2020;100|0-49;2020;9|50+;2020;50", "deaths", "by age add up"),
    "months over their year": ("Periodo;Total|2020;10|2020M01;9|2020M02;8", "births", "by month add up to 17"),
    "towns under their province": ("Municipios;Periodo;Total|15;2020;90|15801;2020;30|15802;2020;20", "births", "sums"),
    "a part over its total": ("Causa;Periodo;Total|Total;2020;5|Tumores;2020;50", "deaths", "check: sums"),
    "another numbering": ("Provincias;Periodo;Total|15 Lugo;2020;9", "births", "check: places"),
    "another spelling": ("Municipios;Periodo;Total|Norte;2020;9|Sur;2020;9|Lestes;2020;9", "births", "27801 Leste"),
    "ages that share their ends": ("Edad;Periodo;Total|0-50;2020;1|50-85;2020;2|85+;2020;3", "deaths", "next group"),
    "two sexes at once": ("Sexo;Gender;Periodo;Total|Hombres;Women;2020;1", "births", "two dimensions of sex"),
    "a square with no direction": (";Lugo;A Coruña|Lugo;0;4|A Coruña;5;0", "migration --date 2020", "are the origins"),
    "another office's country": (px("Population by sex", {"year": "2020"}, "9"), "population", "--area"),
    "a total made an age": ("Edad;Periodo;Total|Total;2020;9", "deaths --map Total=42", "Name the dimension"),
    "a year from July": ("Periodo;Total|2015/16;9", "births", "year_start"),
    "controls of no stated measure": ("Provincias;Periodo;Total|27 Lugo;2030;9", "controls", "--measure"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_doubt_stops_the_import_and_no_wrong_option_is_advised(importer, name):
    content, arguments, cause = REFUSED[name]
    message = importer.refusal(content, arguments)
    assert cause in message
    advised = re.findall(r"--(?:where|map|role) '([^']*)'", message)
    assert all(re.search("LABEL|DIMENSION", option) for option in advised) and "--accept" not in message


@pytest.mark.parametrize(
    ("tables", "content", "arguments"),
    [
        ({"population": "27801,2018-01-01,50000"}, "27 Lugo;2020;24.500", "population"),
        ({"population": "ES,2020-01-01,9000"}, "27801 Leste;2020;90.000", "population"),
        ({"population": "27,2020-01-01,330000"}, "27 Lugo;2020;5", "births"),
        ({"population": "27,2020-01-01,5000"}, "27 Lugo;2020;5.000", "deaths"),
        ({"births": "27,2019,1700"}, "27 Lugo;2020;4.900", "births"),
        ({"births": "27,2019,1700"}, "27 Lugo;2020;330", "population"),
        ({"population": "27,2020-01-01,330000"}, "27 Lugo;2030;1.700", "controls --measure population"),
    ],
)
def test_a_size_that_the_folder_belies_is_refused(importer, tables, content, arguments):
    headers = {"population": "area_code,date,count|", "births": "area_code,year,count|"}
    importer.has(**{name: headers[name] + rows for name, rows in tables.items()})
    assert "check: size" in importer.refusal(f"Provincias;Periodo;Total|{content}", arguments)


def test_one_check_can_be_overruled_and_the_report_says_so(importer):
    content = px("Población extranjera", LUGO, "9")
    assert "check: everyone" in importer.refusal(content, "population --accept size")
    assert importer.written(content, "population --accept everyone") == ["27 2020-01-01 9"]
    assert "NOT PROVED" in importer.report


def test_the_report_gives_roles_proofs_and_totals(importer):
    importer.has(births="area_code,year,count|15,2019,95")
    figures = {"15801 Norte": (60, 31, 29), "15802 Sur": (40, 20, 20)}
    lines = [f"{town};{sex};2020;{n}" for town, own in figures.items() for sex, n in zip("THM", own, strict=True)]
    report = importer.run("|".join(["Municipios;Sexo;Periodo;Total", *lines]), "births")
    for line in (
        "read  Municipios as area: '15801 Norte', '15802 Sur'",
        "read  Sexo as sex",
        "proof parts add up to 2 total(s) over sex",
        "births of 100 for 15 A Coruña in 2020, where the folder has 95 in 2019",
        "total 2020, concello (2): 100, of which 15801 Norte: 60",
    ):
        assert line in report


def test_a_town_is_not_the_province_of_its_name(importer):
    assert importer.written("Municipios;Periodo;Total|Lugo;2020;9|Norte;2020;3", "births") == ["15801 2020 3"]


def test_serial_numbers_are_not_taken_for_codes(importer):
    importer.areas(NORWAY)
    content = px("Births", {"region": "Stavanger,Eigersund", "year": "2020"}, "9 3", 'CODES("region")="1101","1103";')
    assert importer.written(content, "births") == ["1101 2020 3", "1103 2020 9"]
