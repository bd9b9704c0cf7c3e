"""Tables in many forms and languages give the right rows."""

import io
import json
import zipfile

import pytest
import xlwt
from import_folders import NORWAY, json_stat, px

LUGO = {"Provincias": "27 Lugo", "Periodo": "2020"}
IGE = '"CodTempo","Tempo","{}","CodEspazo","Espazo","DatoN","DatoT"|'
ARRIVALS = {"Total": 100, "Inmigración interna": 70, "Da mesma comarca": 50, "Doutra CCAA": 20, "Do estranxeiro": 10}
IGE_ARRIVALS = IGE.format("Inmigración") + "|".join(
    f'2024,"2024","{kind}","27801","27801 Leste",{n},"{n}"' for kind, n in ARRIVALS.items()
)
TSV = "freq,unit,age,sex,geo\\TIME_PERIOD\t2019 \t2020 |"
YEAR = {"2020": "2020"}

# The file, the table and options, and the rows.
IN_SPAIN = {
    "nil and dots in PC-Axis": (
        px("Defunciones", {"Municipios": "15801 Norte", "Periodo": "2018,2019,2020,2021"}, '"-",".";"......"\t4'),
        "deaths",
        "15801 2018 0|15801 2021 4",
    ),
    "a dash in a CSV file is unknown": (
        "Sexo;Periodo;Total|Total;2020;4|Hombres;2020;4|Mujeres;2020;-",
        "births",
        "ES 2020 4|ES 2020 F ?|ES 2020 M 4",
    ),
    "a dash that the notes call nil": (
        "Provincias;2019;2020|27 Lugo;-;4|Notes: - nil",
        "births",
        "27 2019 0|27 2020 4",
    ),
    "sparse PC-Axis": (
        px(
            "Nacimientos",
            {"Provincias": "A Coruña,Lugo", "Periodo": "2019,2020"},
            '"27",3 4',
            'CODES("Provincias")="15","27";KEYS("Provincias")=CODES;',
        ),
        "births",
        "15 2019 0|15 2020 0|27 2019 3|27 2020 4",
    ),
    "one sex leaves the other unknown": (
        px("Deaths", {"gender": "Men,Women"} | LUGO, "3 4"),
        "deaths --where gender=Men",
        "27 2020 F ?|27 2020 M 3",
    ),
    "some ages leave the rest unknown": (
        "Edad;Periodo;Total|65 y más;2020;7",
        "deaths",
        "ES 2020 0-64 ?|ES 2020 65+ 7",
    ),
    "ages not stated go into a total": (
        "Edad;Periodo;Total|0-49;2020;1|Más de 50;2020;7|No consta;2020;2",
        "deaths",
        "ES 2020 0-49 1|ES 2020 10|ES 2020 50+ 7",
    ),
    "nationals and foreigners add up": (
        "Nacionalidad;Periodo;Total|Española;2020;90|Extranjera;2020;10",
        "population",
        "ES 2020-01-01 100",
    ),
    "foreigners beside the total": (
        "Nacionalidad;Periodo;Total|TOTAL EXTRANJEROS;2020;10|TOTAL POBLACIÓN;2020;100",
        "population",
        "ES 2020-01-01 100",
    ),
    "a total that the figures prove": (
        "Sexo;Periodo;Total|Guztiak;2020;9|Hombres;2020;4|Mujeres;2020;5",
        "births",
        "ES 2020 F 5|ES 2020 M 4",
    ),
    "roles and labels from the user": (
        "Nem;Terület;Év;Total|Férfi;Lugo;2020;4|Nő;Lugo;2020;5",
        "births --role Nem=sex --map Nem:Férfi=M --map Nő=Female",
        "27 2020 F 5|27 2020 M 4",
    ),
    "parts on the user's word": (
        "Zona;Periodo;Total|Rural;2020;4|Urbana;2020;5",
        "births --role Zona=parts",
        "ES 2020 9",
    ),
    "a map that names its dimension": (
        "Municipios;Edad;Periodo;Total|Total;Total;2020;9|Total;0-49;2020;4|Total;50+;2020;5",
        "deaths --map Municipios:Total=27",
        "27 2020 0-49 4|27 2020 50+ 5",
    ),
    "a map tells 85 from 85+": (
        "Edad;Periodo;Total|0-84;2020;4|85;2020;1|85+;2020;5",
        "deaths --map 85=",
        "ES 2020 0-84 4|ES 2020 85+ 5",
    ),
    "a total of towns is their province": (
        "Provincias;Municipios;Periodo;Total|15 Coruña, A;Total;2020;9|15 Coruña, A;15801 Norte;2020;4",
        "births",
        "15 2020 9|15801 2020 4",
    ),
    "INE in English": (
        "Provinces;Sex;Periodo;Total|National Total;Both sexes;2020;341,315|27 Lugo;Both sexes;2020;1,614",
        "births",
        "27 2020 1614|ES 2020 341315",
    ),
    "sexes across, and a title with a comma": (
        "Births in Spain, by province|Province,Year,Total,Male,Female|Lugo,2020,9,4,5|Source: an office, 2021",
        "births",
        "27 2020 F 5|27 2020 M 4",
    ),
    "measures across": ("Provincia;Año;Nacimientos;Defunciones;Tasa|Lugo;2020;4;9;1,5", "deaths", "27 2020 9"),
    "exponents, and the figures first": ("Total;Periodo|3.300E+03;2020|6;2019", "births", "ES 2019 6|ES 2020 3300"),
    "quarters": ("Periodo;Total|2020T1;1|2020T2;2|2020T3;4", "births", "ES 2020 1 3"),
    "kinds of arrival": (IGE_ARRIVALS, "migration --origin abroad", "abroad 27801 2024 10"),
    "kinds of move under another name": (
        "Tipo;Provincias;Periodo;Total|Total;Lugo;2020;9|Al extranjero;Lugo;2020;4",
        "migration",
        "27 abroad 2020 4",
    ),
    "countries of destination": (
        "País de destino;Provincias;Periodo;Total|Total;Lugo;2020;9|Granada;Lugo;2020;4|Europa;Lugo;2020;5",
        "migration",
        "27 abroad 2020 9",
    ),
    "arrivals among the measures": (
        px("Migration", {"contents": "Immigrations,Emigrations,Net migration"} | LUGO, "9 12 -3"),
        "migration --origin anywhere",
        "anywhere 27 2020 9",
    ),
    "a corner that names both axes": (
        "Destino \\ Origen;Lugo;A Coruña|Lugo;0;4|A Coruña;5;0",
        "migration --date 2020",
        "15 27 2020 4|27 15 2020 5",
    ),
    "a square on the user's word": (
        ";Lugo;A Coruña|Lugo;1;4|A Coruña;5;2",
        "migration --date 2020 --role columns=origin",
        "15 15 2020 2|15 27 2020 4|27 15 2020 5|27 27 2020 1",
    ),
    "net migration by semester": (
        "Provincias;Tipo de saldo;Periodo;Total|27 Lugo;Saldo total;2020S1;-1.200|27 Lugo;Saldo total;2020S2;200"
        "|27 Lugo;Saldo exterior;2020S1;5|27 Lugo;Saldo exterior;2020S2;6",
        "net_migration",
        "27 2020 -1000",
    ),
    "a projection of the population": (
        px(
            "Población residente proyectada",
            {"Provincias": "27 Lugo", "Periodo": "1 de enero de 2030,1 de julio de 2030"},
            "9.5 9",
        ),
        "controls",
        "population 27 2030 9.5",
    ),
    "a projection of several measures": (
        px(
            "Proyecciones",
            {"Escenario": "Bajo,Central", "Concepto": "Nacimientos,Defunciones,Tasa de natalidad"} | LUGO,
            "1 2 3 4 5 6",
        ),
        "controls",
        "births 27 2020 4|deaths 27 2020 5",
    ),
    "a projection of births in INE's JSON": (
        '[{"T3_Unidad": "Nacimientos", "MetaData": [{"T3_Variable": "Tipo de dato", "Nombre": "Proyección"}], '
        '"Data": [{"Fecha": "2030-01-01T00:00:00", "T3_Periodo": "A", "Anyo": 2030, "Valor": 9.5}]}]',
        "controls",
        "births ES 2030 9.5",
    ),
    "Eurostat's TSV and flags": (
        TSV + "A,NR,TOTAL,T,ES\t90 be\t91 p|A,NR,TOTAL,T,ES112\t: c\t9 "
        "|A,NR,TOTAL,T,ES111\t20 f\t: @C|A,NR,TOTAL,T,FR\t1\t2",
        "population",
        "27 2020-01-01 9|ES 2019-01-01 90|ES 2020-01-01 provisional 91",
    ),
    "Eurostat's open class": (
        TSV + "A,NR,Y_LT85,T,ES\t80 \t80 |A,NR,Y85,T,ES\t: \t3 |A,NR,Y_OPEN,T,ES\t10 \t7 |A,NR,UNK,T,ES\t0 \t0 ",
        "population",
        "ES 2019-01-01 0-84 80|ES 2019-01-01 85+ 10|ES 2020-01-01 0-84 80|ES 2020-01-01 85 3|ES 2020-01-01 86+ 7",
    ),
    "Eurostat's two kinds of age": (
        "agedef,age,geo\\time\t2020|COMPLET,Y_LT50,ES\t4|COMPLET,Y_GE50,ES\t5|REACH,Y_LT50,ES\t3|REACH,Y_GE50,ES\t6",
        "migration --origin abroad",
        "abroad ES 2020 0-49 4|abroad ES 2020 50+ 5",
    ),
    "ages reached give only their total": (
        "agedef,age,geo\\time\t2020|REACH,TOTAL,ES\t9|REACH,Y_LT50,ES\t3|REACH,Y_GE50,ES\t6",
        "deaths",
        "ES 2020 9",
    ),
    "Eurostat's balance": (
        "freq,indic_de,geo\\TIME_PERIOD\t2020|A,JAN,ES\t900|A,LBIRTH,ES\t9|A,GBIRTHRT,ES\t10.0|A,XYZ,ES\t3",
        "births",
        "ES 2020 9",
    ),
    "SDMX-CSV": (
        "DATAFLOW,LAST UPDATE,freq,unit,citizen,sex,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG,CONF_STATUS"
        "|ESTAT:MIGR_IMM1CTZ(1.0),01/02/24 23:00:00,A,NR,NAT,T,ES,2020,4,p,"
        "|ESTAT:MIGR_IMM1CTZ(1.0),01/02/24 23:00:00,A,NR,TOTAL,T,ES,2020,9,,",
        "migration",
        "abroad ES 2020 9|abroad ES 2020 national provisional 4",
    ),
    "SDMX-CSV with labels beside": (
        "STRUCTURE,STRUCTURE_ID,STRUCTURE_NAME,sex,Sex,geo,Geopolitical entity (reporting),TIME_PERIOD,Time,OBS_VALUE,"
        "Observation value,OBS_FLAG,Observation status (Flag)"
        "|dataflow,ESTAT:DEMO_MAGEC(1.0),Deaths by sex,M,Males,ES112,Lugo,2020,,4,,,"
        "|dataflow,ESTAT:DEMO_MAGEC(1.0),Deaths by sex,F,Females,ES112,Lugo,2020,,5,,p,provisional",
        "deaths",
        "27 2020 F provisional 5|27 2020 M 4",
    ),
    "SDMX-CSV with labels within": (
        "DATAFLOW,sex,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG|ESTAT:DEMO_FASEC(1.0),T:Total,ES:Spain,2020,9,e:estimated",
        "births",
        "ES 2020 9",
    ),
    "Eurostat's labelled CSV": (
        '"TIME","GEO","UNIT","Value","Flag and Footnotes"|"2019","Spain","Number","1 234","p"'
        '|"2020","Spain","Number",":","c"',
        "births",
        "ES 2019 provisional 1234",
    ),
}
CONTENTS = {
    "label": "statistikkvariabel",
    "category": {
        "index": {"P": 1, "A": 0},
        "label": {"P": "Personer", "A": "Andel"},
        "unit": {"A": {"base": "prosent"}},
    },
    "extension": {"refperiod": {"P": "31.12."}},
}
IN_NORWAY = {
    "PxWeb's JSON-stat": (
        json_stat(
            "Befolkning, etter region",
            {"Region": {"0": "Hele landet", "03": "Oslo", "K-0301": "Oslo"}, "ContentsCode": CONTENTS, "Tid": YEAR},
            [100, 90, 10, 9, 10, 9],
            role={"metric": ["ContentsCode"], "time": ["Tid"]},
        ),
        "population",
        "0301 2020-12-31 9|F03 2020-12-31 9|NO 2020-12-31 90",
    ),
    "sparse JSON-stat with a nil": (
        json_stat(
            "Live births",
            {"geo": {"1101": "Eigersund"}, "time": {"category": {"index": ["2018", "2019", "2020"]}}},
            {"2": 4},
            status={"0": "-", "1": "..", "2": "p"},
        ),
        "births",
        "1101 2018 0|1101 2020 provisional 4",
    ),
    "marital statuses add up": (
        px(
            "Folkmängden den 31 december",
            {"region": "1101 Eigersund", "civilstånd": "ogifta,gifta,änkor/änklingar,skilda", "år": "2020"},
            "1 2 3 4",
        ),
        "population",
        "1101 2020-12-31 10",
    ),
    "the file says that its labels add up": (
        px("Døde", {"bosted": "by,land", "tid": "2020"}, "1 2", 'ELIMINATION("bosted")=YES;'),
        "deaths --area NO",
        "NO 2020 3",
    ),
    "English beside another language": (
        px(
            "Születések",
            {"nem": "Összesen,Fiú,Lány", "év": "2020"},
            "9 4 5",
            'LANGUAGES="hu","en";TITLE[en]="Live births in Norway";STUB[en]="sex";HEADING[en]="year";NOTE="a; DATA=";'
            'VALUES[en]("sex")="Total","Boys","Girls";',
        ),
        "births",
        "NO 2020 F 5|NO 2020 M 4",
    ),
    "the first day of a quarter": (
        px("Population at the first day of the quarter", {"region": "Stavanger", "time": "2020Q1,2020Q3"}, "8 9"),
        "population",
        "1103 2020-01-01 8|1103 2020-07-01 9",
    ),
    "PxWeb's CSV": (
        '"region","sex","Population 2019","Population 2020"|"1101 Eigersund","men",1,2|"1101 Eigersund","women",3,4',
        "population --date 12-31 --where period=2020",
        "1101 2020-12-31 F 4|1101 2020-12-31 M 2",
    ),
    "columns of codes, names and counties": (
        "Code,Name,County,Year,Births|301,Oslo,Oslo,2020,9|1101,Eigersund,Rogaland,2020,3",
        "births",
        "0301 2020 9|1101 2020 3",
    ),
}


@pytest.mark.parametrize("name", IN_SPAIN | IN_NORWAY)
def test_a_table_gives_its_rows(importer, name):
    if name in IN_NORWAY:
        importer.areas(NORWAY)
    content, arguments, rows = (IN_SPAIN | IN_NORWAY)[name]
    assert importer.written(content, arguments) == rows.split("|")


def test_another_community_is_the_rest_of_the_country_only_for_one_community(importer):
    assert importer.written(IGE_ARRIVALS, "migration") == ["abroad 27801 2024 10", "rest_of_country 27801 2024 20"]
    (importer.folder / "migration.csv").unlink()
    importer.areas("ES,España,country,|27,Lugo,province,ES|28,Madrid,province,ES|27801,Leste,concello,27")
    assert importer.written(IGE_ARRIVALS, "migration") == ["abroad 27801 2024 10"]


def test_controls_are_known_for_a_population_by_their_size(importer):
    importer.has(population="area_code,date,count|27,2024-01-01,325000")
    assert importer.written("Provincias;Periodo;Total|27 Lugo;2030;320.100,5", "controls") == [
        "population 27 2030 320100.5"
    ]
    assert "--measure" in importer.refusal("Provincias;Periodo;Total|27 Lugo;2030;1.700", "controls")


def test_periods_follow_the_folders_calendar(importer):
    importer.has(dataset='settings: {year_start: "07-01"}')
    assert importer.written("Periodo;Total|2011-12;9|2012-13;8", "births") == ["ES 2011 9", "ES 2012 8"]
    assert importer.written("Periodo;Total|2020S1;9|2020S2;8", "deaths") == ["ES 2019 2 9", "ES 2020 1 8"]
    assert importer.written("Periodo;Total|2020;900", "population") == ["ES 2020-07-01 900"]


def test_pc_axis_in_its_own_code_page(importer):
    importer.areas("LV,Latvia,country,|A,Ķekava,novads,LV")
    content = px("Births", {"territory": "Ķekava", "year": "2020"}, "9", 'CODEPAGE="windows-1257";')
    assert importer.written(content.encode("cp1257"), "births") == ["A 2020 9"]


def test_an_old_workbook_in_a_zip(importer):
    book, content, packed = xlwt.Workbook(), io.BytesIO(), io.BytesIO()
    sheet = book.add_sheet("tabla")
    rows = [["Defunciones"], [], ["", "", 2019, 2020], ["27", "Lugo", 1514, ".."], ["15", "A Coruña", 7, 8]]
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    book.save(content)
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("table.xls", content.getvalue())
        archive.writestr("readme.txt", "Synthetic figures")
    assert importer.written(packed.getvalue(), "deaths") == ["15 2019 7", "15 2020 8", "27 2019 1514"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (json_stat("", {"time": YEAR}, [1, 2]), "does not fit its 1 cells"),
        (json_stat("", {"time": YEAR}, {"4": 1}), "beyond its 1"),
        (json.dumps({"dimension": {}, "id": ["a"], "size": [1], "value": [1]}), "not a whole JSON-stat dataset"),
        (px("", LUGO, '"99",1', 'KEYS("Provincias")=VALUES;'), "row of DATA that starts '99'"),
        (TSV + "A,NR,TOTAL,T,ES\t90", "row 2: does not have the header's cells"),
        ("Provincias;2019;2020|27 Lugo;1;2|15 Coruña;1", "row 3: does not have a figure under each heading"),
        ("Provincias,2019,2020|27 Lugo,1,2|15 Coruña, A,1,2", "row 3"),
        ("Provincias;Periodo;Total|27 Lugo;2020;1|15 Cor", "row 3: has one cell"),
    ],
)
def test_a_damaged_file_is_refused(importer, content, message):
    assert message in importer.refusal(content, "births")
