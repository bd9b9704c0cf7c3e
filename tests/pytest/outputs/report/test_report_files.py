"""What needs no browser: the file, its texts, the choice of boundaries, and the errors."""

import json
import re

import duckdb
import pytest

from poboa.errors import PoboaError
from poboa.outputs.report.boundaries import choose_boundaries
from poboa.outputs.report.bundle import LANGUAGES, PAGE
from poboa.outputs.report.writing import write_report

pytestmark = pytest.mark.xdist_group("report")

SQUARE = {"type": "Polygon", "coordinates": [[[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]]]}


def tree(**names):
    leaves = [{"code": code.lstrip("_"), "name": name, "depth": 1, "parts": []} for code, name in names.items()]
    return [{"code": "top", "name": "Top", "depth": 0, "parts": [leaf["code"] for leaf in leaves]}, *leaves]


def geojson(*codes):
    features = [{"type": "Feature", "id": code, "geometry": SQUARE} for code in codes]
    return json.dumps({"type": "FeatureCollection", "features": features})


def flattened(texts, path=""):
    if isinstance(texts, str):
        return {path: texts}
    return {key: text for name, branch in texts.items() for key, text in flattened(branch, f"{path}.{name}").items()}


def test_the_default_report_is_one_file_under_15_mb(report):
    assert list(report.parent.iterdir()) == [report]
    assert report.stat().st_size < 15_000_000


def test_the_languages_have_the_same_texts_and_placeholders():
    def placeholders(language):
        texts = flattened(json.loads((PAGE / "texts" / f"{language}.json").read_text(encoding="utf-8")))
        return {key: sorted(re.findall(r"\{\w+\}", text)) for key, text in texts.items()}

    first, *others = map(placeholders, LANGUAGES)
    assert others == [first, first]


def test_a_part_of_galicia_gets_its_shapes_however_the_names_are_written():
    boundaries = choose_boundaries(tree(_15030="CORUNA, A", _36057="Vigo"), None)
    assert [shape["id"] for shape in boundaries["shapes"]["geometries"]] == ["15030", "36057"]


@pytest.mark.parametrize("names", [{"_15030": "Oslo", "_36057": "Vigo"}, {"_15030": "A Coruña", "_28079": "Madrid"}])
def test_other_places_get_no_map(names):
    assert choose_boundaries(tree(**names), None) is None


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "cannot read"),
        ("area_code,shape", "is not a GeoJSON"),
        ("[]", "is not a GeoJSON"),
        (geojson("a", "b").replace("[1, 1]", "[NaN, 1]"), "NaN is not a coordinate"),
        (geojson("a"), "no polygon for 1 of the 2 areas of the lowest level, such as b"),
        (geojson("a", "b", "b"), "two shapes for b"),
    ],
    ids=["absent", "csv", "list", "nan", "short", "repeated"],
)
def test_bad_boundaries_are_refused_by_name(tmp_path, content, cause):
    file = tmp_path / "shapes.json"
    if content:
        file.write_text(content)
    with pytest.raises(PoboaError, match=cause):
        choose_boundaries(tree(a="A", b="B"), file)


def test_a_folder_without_a_whole_result_is_refused(tmp_path):
    with pytest.raises(PoboaError, match="there is no result"):
        write_report(tmp_path)
    duckdb.connect(tmp_path / "poboa.duckdb").close()
    with pytest.raises(PoboaError, match="lacks what the report reads"):
        write_report(tmp_path)
    assert not (tmp_path / "report").exists()
