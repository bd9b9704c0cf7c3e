"""Invented records in INE's layouts. The positions here are typed from INE's designs, not taken from the importer."""

import gzip
import io
import zipfile

import pytest

from poboa.inputs.importing.records import record_stream

GALICIA = (
    "ES11,Galicia,region,|15,A Coruña,province,ES11|27,Lugo,province,ES11|"
    "15801,Norte,concello,15|15802,Sur,concello,15|27801,Leste,concello,27|27802,Oeste,concello,27"
)


def record(length, **texts):
    """`at6="03"` puts `03` at position 6."""
    line = [" "] * length
    for name, text in texts.items():
        start = int(name.removeprefix("at")) - 1
        line[start : start + len(text)] = text
    return "".join(line)


def death(place="15801", month=3, age="080", born=1930, sex=6, lives="1"):
    return record(87, at1="28079", at6=f"01{born}{sex}{month:02}2010", at32=lives + place, at44=age)


def move(origin, destination, month=3, nationality="108"):
    return record(37, at1="1", at7=f"030011980{nationality}{destination}{month:02}2010{origin}")


def lines(*records):
    return "".join(f"{each}\r\n" for each in records)


def zipped(**members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name.replace("_", "."), content)
    return packed.getvalue()


@pytest.fixture(autouse=True)
def galicia(importer):
    importer.areas(GALICIA)


DEATH, BIRTH, MOVE = "15801 {} 3 F 80 {} 1", "15801 {} 3 F 31 1", "15801 27801 2010 3 M 30 1980 national 1"
HEADED_DEATH = '"CPROI" "MESN" "ANON" "SEXO" "MESDEF" "ANODEF" "CPRORE" "CMUNRE" "AÑOSC"\n'.replace(" ", "\t")
HEADED_DEATH += "28 1 1930 6 3 2010 15 801 80\n".replace(" ", "\t")
EMCR = "ANYO TRIM TIPO_MIGR SEXO EDAD ANAC PAIS_NACIO PROVDEST MUNIDEST PROVPROC MUNIPROC|".replace(" ", "\t")
LAYOUTS = {
    "deaths_1980": (record(42, at4="28019106", at15="801150390", at28="080"), "deaths", DEATH.format(1990, 1910)),
    "deaths_1999": (
        record(54, at4="28011920", at14="6", at21="80115032000", at36="080"),
        "deaths",
        DEATH.format(2000, 1920),
    ),
    "deaths_2009": (death(), "deaths", DEATH.format(2010, 1930)),
    "deaths, trimmed": (death().rstrip(), "deaths", DEATH.format(2010, 1930)),
    "deaths, headed": (HEADED_DEATH, "deaths", DEATH.format(2010, 1930)),
    "births_1975": (record(50, at1="28", at6="03776", at37="15", at45="31"), "births", "15 1977 3 F 31 1"),
    "births_1980": (record(68, at10="0390", at23="80115", at46="16", at59="31"), "births", BIRTH.format(1990)),
    "births_1996": (record(85, at6="032000", at27="80115", at58="31", at69="61"), "births", BIRTH.format(2000)),
    "births_2007": (
        record(202, at6="032020", at45="15801", at144="31", at167="6", at173="1"),
        "births",
        BIRTH.format(2020),
    ),
    "births, headed": (
        "MESPAR;ANOPAR;PROREM;MUNREM;EDADM;SEXO;CLASIF|03;2020;15;801;31;6;3|03;2020;15;801;31;6;2|03;2020;;;31;6;3",
        "births",
        BIRTH.format(2020),
    ),
    "evr": (move("15801", "27801"), "migration", MOVE),
    "evr_with_days": (
        record(37, at1="1", at7="15031979108158011403201027801"),
        "migration",
        MOVE.replace("1980", "1979"),
    ),
    "emcr": (
        EMCR + "2024 3 MI 1 30 1994 108 27 801 15 801|2024 3 IE 6 90 1930 342 27 801  ".replace(" ", "\t"),
        "migration",
        "15801 27801 2024 2 M 30 1994 national 1|abroad 27801 2024 2 F 90+ foreign 1",
    ),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_each_layout_is_recognised_and_counted_by_residence(importer, name):
    content, table, rows = LAYOUTS[name]
    assert importer.written(content, table) == rows.split("|")


PACKINGS = {
    "gzip": lambda text: gzip.compress(text.encode()),
    "zip": lambda text: zipped(
        md_txt=text, Leeme_txt="Synthetic records", dr_xlsx=zipped(**{"[Content_Types]_xml": ""})
    ),
    "zip in a zip": lambda text: zipped(inner_zip=zipped(md_txt=text)),
    "zip with both forms": lambda text: zipped(md_txt=text, md_tab=HEADED_DEATH.encode("cp1252")),
    "UTF-16": lambda text: text.encode("utf-16"),
}


@pytest.mark.parametrize("packing", PACKINGS)
def test_records_are_counted_once_however_they_are_packed(importer, packing):
    assert importer.written(PACKINGS[packing](lines(death())), "deaths") == [DEATH.format(2010, 1930)]
    assert sorted(path.name for path in importer.path.rglob("*")) == ["areas.csv", "deaths.csv", "export", "folder"]


def test_masked_records_count_for_the_province_and_absence_is_zero_only_where_none_is_masked(importer):
    records = [death("15801", 1), death("15   ", 12), death("27801"), death("28079"), death("     ", lives="2")]
    assert importer.written(lines(*records), "deaths") == [
        *("15 2010 1 F 80 1930 1", "15 2010 1 M 80 1930 0", "15 2010 12 F 80 1930 1"),
        *("15801 2010 1 F 80 1930 1", "15801 2010 1 M 80 1930 0", "15801 2010 12 F 80 1930 0"),
        *("27 2010 3 F 80 1930 1", "27801 2010 3 F 80 1930 1", "27802 2010 0"),
    ]
    assert "1 of people who lived abroad" in importer.report and "1 of 2010, in places that" in importer.report


def test_a_file_cut_down_to_one_town_says_nothing_of_the_others(importer):
    importer.areas(GALICIA + "|15803,Centro,concello,15")
    content = lines(*[death(month=1), death(month=12, sex=1)] * 15)
    assert {row.split()[0] for row in importer.written(content, "deaths")} == {"15801"}
    assert importer.written(content, "deaths --area 15")[2:] == ["15802 2010 0", "15803 2010 0"]


def test_an_age_that_is_not_stated_counts_in_the_total(importer):
    records = [death("15   ", 1), death("15   ", 12, sex=1), death("15   ", age="999")]
    rows = ["15 2010 1 F 80 1930 1", "15 2010 12 M 80 1930 1", "15 2010 F 2", "15 2010 M 1"]
    assert importer.written(lines(*records), "deaths") == rows


def test_a_merged_town_has_rows_only_if_none_of_its_parts_is_masked(importer):
    importer.has(area_changes="old_code,new_code,date|15701,15801,2013-06-01|15702,15801,2013-06-01")
    assert importer.written(lines(death("15701"), death("15   ")), "deaths") == ["15 2010 3 F 80 1930 2"]
    (importer.folder / "deaths.csv").unlink()
    assert importer.written(lines(death("15701"), death("15702")), "deaths") == ["15801 2010 3 F 80 1930 2"]


def totals(rows):
    found = {}
    for origin, destination, *_, count in map(str.split, rows):
        found[origin, destination] = found.get((origin, destination), 0) + int(count)
    return found


def test_masked_moves_give_pairs_of_provinces_and_whole_margins_of_named_towns(importer):
    moves = [move("15801", "15   ", 1), move("15801", "27801", 12), move("28079", "27   "), move("66110", "15801")]
    assert totals(importer.written(lines(*moves, move("28079", "08019")), "migration")) == {
        **{("15", "15"): 1, ("15", "27"): 1, ("27", "15"): 0},
        **{("abroad", "15"): 1, ("abroad", "27"): 0, ("rest_of_country", "15"): 0, ("rest_of_country", "27"): 1},
        **{("15801", "rest_of_region"): 2, ("27801", "rest_of_region"): 0},
        **{("rest_of_region", "15801"): 0, ("rest_of_region", "27801"): 1},
        **{("abroad", "15801"): 1, ("abroad", "27801"): 0},
        **{("rest_of_country", "15801"): 0, ("rest_of_country", "27801"): 0},
    }


def test_a_file_of_one_areas_moves_says_nothing_of_the_others(importer):
    moves = [move("15801", "15802", 1), move("27801", "15802", 12), move("15802", "27801")]
    found = totals(importer.written(lines(*moves), "migration --area 15"))
    assert {pair: count for pair, count in found.items() if count} == {
        **{("15801", "15802"): 1, ("15801", "rest_of_region"): 1, ("15802", "rest_of_region"): 1},
        ("rest_of_region", "15802"): 2,
    }
    assert not any(code.startswith("27") for pair in found for code in pair)


def test_the_register_has_every_age_and_999_is_the_open_one(importer):
    people = lines("27   6271081089990101", "27801127108108" + "0050909")
    assert "--date" in importer.refusal(people, "population")
    rows = importer.written(people, "population", "padron_2016_lugo.txt")
    assert len(rows) == 2 * 2 * 101
    assert [row for row in rows if not row.endswith(" 0")] == [
        *("27 2016-01-01 F 100+ register 1", "27 2016-01-01 M 5 register 1", "27801 2016-01-01 M 5 register 1")
    ]


def test_a_new_count_of_the_same_records_goes_in_whole_or_not_at_all(importer):
    first, revised = (lines(death("15   ", 1), death("15   ", 12, sex=1), death("15   ", month)) for month in (3, 4))
    rows = importer.written(first, "deaths")
    assert importer.written(first, "deaths") == rows and "3 already there" in importer.report
    assert importer.written(revised, "deaths") == rows and "NOT imported" in importer.report
    assert importer.written(revised, "deaths --replace") == [row.replace(" 3 ", " 4 ") for row in rows]


def test_two_halves_of_a_year_add_up_but_two_counts_of_it_do_not(importer):
    early, late = lines(death(month=1), death(month=6)), lines(death(month=7), death(month=12))
    assert "two different counts" in importer.refusal(zipped(a_txt=early, b_txt=lines(death(month=3))), "deaths")
    assert len(importer.written(zipped(a_txt=early, b_txt=late), "deaths")) == 4


def test_a_layout_of_the_users_own(importer):
    fields = "province: {at: [1, 2]}, sex: {at: [3, 1]}, year: {at: [4, 4]}, month: {at: [8, 2]}, age: {at: [10, 3]}"
    layout = importer.path / "ours.yml"
    layout.write_text(f"{{title: ours, table: deaths, length: 16, codes: {{female: 2}}, fields: {{{fields}}}}}")
    assert importer.written("272201003080    ", f"deaths --layout {layout}") == ["27 2010 3 F 80 1"]
    layout.write_text("{title: ours, table: deaths, fields: {sex: {at: [3, 1]}}}")
    assert "lacks the fields" in importer.refusal("272201003080    ", f"deaths --layout {layout}")


def test_lines_are_numbered_across_blocks_and_a_bad_one_can_be_left_out(importer, monkeypatch):
    monkeypatch.setattr(record_stream, "BLOCK_BYTES", 200)
    content = lines(*[death()] * 30, death(sex=3), "", *[death()] * 5)
    message = importer.refusal(content, "deaths")
    assert "1 record(s) with a sex that is neither 1 nor 6, the first on line 31" in message and "1930" not in message
    assert importer.written(content, "deaths --accept records") == ["15801 2010 3 F 80 1930 35"]


@pytest.mark.parametrize(
    ("content", "arguments", "message"),
    [
        (lines(death()), "births", "Import it with --as deaths"),
        (lines(*[death()] * 20) + death()[:50], "deaths", "another length than the layout's, the first on line 21"),
        (gzip.compress(lines(*[death()] * 20).encode())[:-12], "deaths", "damaged or cut short"),
        (lines("1234567890" * 30), "deaths", "fit no layout"),
        (lines(*[death(born=1950)] * 3), "deaths", "no age, year of birth or nationality that fits"),
        (lines(move("66666", "15801")), "migration", "the other way round"),
        (HEADED_DEATH.replace("CPRORE", "OTRA"), "deaths", "no column CPRORE"),
        (HEADED_DEATH + "28\t1\n", "deaths", "row 3: does not have the header's cells"),
        (lines(death()), "deaths --where SEXO=1", "Leave out --where"),
        (lines(death("28079")), "deaths", "no known figure for the folder's areas"),
    ],
    ids=range(10),
)
def test_records_that_cannot_be_trusted_are_refused(importer, content, arguments, message):
    assert message in importer.refusal(content, arguments)
