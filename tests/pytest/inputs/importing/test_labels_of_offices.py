"""Labels, names and titles as offices write them in their own languages."""

from datetime import date

import pytest

from poboa.inputs.importing import labels
from poboa.inputs.importing.move_ends import named_end
from poboa.inputs.importing.proofs.titles import some_people, subjects_in, wrong_units
from poboa.inputs.importing.roles import role_by_name


def misread(reader, expected):
    return {
        text: reader(text)
        for meaning, texts in expected.items()
        for text in texts.split("|")
        if reader(text) != meaning
    }


def test_ages():
    expected = {
        (0, 0): "0|0 år|Less than 1 year|Y_LT1|Under one year|unter 1 Jahr|Menos de 1 año",
        (7, 7): "Y7|7 år|007|7 years old|7 ára|Age 7|7 Jahre",
        (5, 9): "Y5-9|5 - 9|5\u20139 years|5 bis unter 10 Jahre|5 tot 9 jaar|De 5 à 9 ans|Aged 5 to 9",
        (0, 14): "- 14|0 - 14|Y_LE14|Y_LT15|14 years or younger|Under 15",
        (85, None): "Y_GE85|85 -|85+ år|85 years or over|85 år eller eldre|85 ans et plus|85 år og derover|≥85"
        "|85 Jahre und mehr|Aged 85 and over|85 ára og eldri|Y_GT84",
        None: "2020|3 meses|5 weeks|Total|10-19-29|200|Mean age|5 o 6 personas",
    }
    assert misread(lambda text: (age := labels.read_age(text)) and tuple(age.values()), expected) == {}


def test_sexes():
    expected = {
        "M": "Men|Males|Mænd|män|Menn|Miehet|Karlar|Homes|1 Men|Männlich|Sexo masculino|Boys",
        "F": "Women|Kvinder|kvinnor|Naiset|Konur|Mulleres|Dones|Femmes|Frauen",
        None: "Total|Men and women|Married men|M",
    }
    assert misread(lambda text: (labels.read_sex(text) or {}).get("sex"), expected) == {}


def test_totals():
    expected = {
        True: "Total|TOTAL|T|Both sexes|Todas las edades|I alt|Begge kjønn|Yhteensä|Alls|totalt|All ages|Total general"
        "|Población total|Insgesamt|Ambos os sexos|0 Total",
        False: "TOTAL EXTRANJEROS|Total foreigners|Total Europa|Total 16 y más|All women|Total ocupados"
        "|Todas las mujeres|Total UE|Total, born abroad",
    }
    assert misread(labels.is_total, expected) == {}


def test_periods():
    assert labels.read_period("2020K3") == labels.read_period("2020-Q3") == {"year": 2020, "quarter": 3}
    assert labels.read_period("2020-03") == labels.read_period("mars 2020") == {"year": 2020, "month": 3}
    assert labels.read_period("2020-S2") == labels.read_period("2º semestre 2020") == {"year": 2020, "semester": 2}
    assert labels.read_period("1. januar 2020")["date"] == date(2020, 1, 1)
    assert [labels.read_period(text) for text in ("2020-W03", "2020 Men", "2011-2020")] == [None] * 3


def test_days_in_titles():
    expected = {
        (12, 31): "Population 31.12. by age|Folkmängden den 31 december|at the end of the year|December 31st",
        (1, 1): "Befolkningen 1. januar|Población a 1 de enero|Population on 1 January|Väestö 1.1.",
        (7, 1): "Mid-year population|Poboación a 1 de xullo",
        (6, 30): "Estimated resident population at 30 June",
        None: "Population by age|Table 1.1.2 Population|Births 1990-2020",
    }
    assert misread(labels.read_day, expected) == {}


def test_names_of_dimensions():
    expected = {
        "sex": "gender|kön|Kjønn|KØN|Sukupuoli|Sexo del nacido",
        "age": "ålder|Ikä|Age class|Grupo quinquenal de edad|Edad de la madre",
        "period": "time|år|Tid|Vuosi|TIME_PERIOD|Año de referencia",
        "area": "region|Område|Alue|Autonomous Communities and Cities|Geopolitical entity (reporting)|Provincias",
        "origin": "País de procedencia|Orixe|Country of previous residence|From county|Fraflytningskommune",
        "destination": "Provincia de destino|Country of next residence|To county",
        "other": "Provincia de inscripción|País de nacimiento|Edad del padre|Tamaño de municipio|civilstånd",
        "measure": "ContentsCode|Unit of measure|Tipo de dato|Demographic indicator",
    }
    assert misread(role_by_name, expected) == {}


def test_far_ends():
    expected = {
        "abroad": "Ao estranxeiro|Do estranxeiro|Extranjero|Al extranjero|From abroad|Emigración exterior",
        "rest_of_country": "A outra CCAA|Doutra CCAA|A outra comunidade autónoma|Resto de España",
        None: "Emigración externa|Da mesma comarca|Doutra provincia|Total|Resto de España y extranjero",
    }
    assert misread(named_end, expected) == {}


def test_subjects_of_titles():
    expected = {
        "population": "Población por país de nacimiento|Censo de Población y Viviendas 2021|Folkmängden efter region",
        "births": "Movimiento Natural de la Población. Nacimientos por edad|Live births by month|Levendefødte",
        "deaths": "Döda efter ålder|Deaths by year of birth",
        "net_migration": "Saldo migratorio por año|Net migration by region|Nettoinnflytting",
        "other_subject": "Saldo vegetativo|Households by size|Average population|Crecimiento de la población",
    }
    assert misread(lambda text: " ".join(subjects_in(text)), expected) == {}


@pytest.mark.parametrize(
    ("objects", "titles", "plain"),
    [
        (
            wrong_units,
            "Tasa bruta de natalidad|Births per 1,000 inhabitants|Nacidos por mil habitantes|Población (%)"
            "|Miles de personas|Population (thousands)|Edad media de la población"
            "|Andel av befolkningen|Distribución porcentual",
            "Población de los municipios de más de 10.000 habitantes|Variaciones residenciales|Personas",
        ),
        (
            lambda text: some_people(text, "population", {"age"}),
            "Población extranjera por sexo|Foreign-born population|Utrikes födda efter län|Población de 16 y más años"
            "|Population aged 65 and over|Female population|Población española por edad|Población por edad. Extranjeros"
            "|Españoles residentes en el extranjero|Población en viviendas familiares|Innvandrere etter alder",
            "Población (españoles/extranjeros) por edad|Población por edad (hasta 100 y más)|Population 1. januar"
            "|Población de los municipios de 10.000 y más habitantes|Cifras de población de los municipios españoles",
        ),
    ],
)
def test_titles_that_are_no_count_of_everyone(objects, titles, plain):
    assert misread(lambda text: any(objects(text)), {True: titles, False: plain}) == {}
