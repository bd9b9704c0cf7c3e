"""What the tests of importing share. Every figure in them is invented."""

import csv
import json
import shlex

from poboa.cli import main

SPAIN = """ES,España,country,
15,A Coruña,province,ES
27,Lugo,province,ES
15801,Norte,concello,15
15802,Sur,concello,15
27801,Leste,concello,27
"""
NORWAY = """NO,Norway,country,
F03,Oslo,county,NO
F11,Rogaland,county,NO
0301,Oslo,municipality,F03
1101,Eigersund,municipality,F11
1103,Stavanger,municipality,F11
"""


class Importer:
    def __init__(self, path, capsys):
        self.path, self.folder, self.capsys = path, path / "folder", capsys
        self.folder.mkdir()
        self.areas(SPAIN)

    def areas(self, rows):
        self.has(areas="area_code,name,level,parent_code\n" + rows)

    def has(self, **tables):
        """Put tables in the folder. Bars may stand for line ends."""
        for name, text in tables.items():
            file = "dataset.yml" if name == "dataset" else f"{name}.csv"
            (self.folder / file).write_text(text.replace("|", "\n"), encoding="utf-8")

    def run(self, content, arguments, name="export", status=0):
        """Import a text, in which bars may stand for line ends, or bytes. Returns what was printed."""
        (self.path / name).write_bytes(content if isinstance(content, bytes) else content.replace("|", "\n").encode())
        command = ["import", str(self.path / name), "--data", str(self.folder), "--as", *shlex.split(arguments)]
        returned = main(command)
        printed = self.capsys.readouterr()
        assert returned == status, printed.out + printed.err
        return printed.err if status else printed.out

    def written(self, content, arguments, name="export"):
        self.report = self.run(content, arguments, name)
        return self.rows(arguments.split()[0])

    def rows(self, table):
        """Each row's filled cells, with spaces between. An unknown count is `?`, and an open age group `+`."""
        with (self.folder / f"{table}.csv").open(encoding="utf-8") as file:
            return sorted(map(_in_short, csv.DictReader(file)))

    def refusal(self, content, arguments, name="export"):
        before = {path: path.read_bytes() for path in self.folder.iterdir()}
        message = self.run(content, arguments, name, status=1)
        assert {path: path.read_bytes() for path in self.folder.iterdir()} == before
        return message


def _in_short(row):
    first, last = row.get("age_from"), row.pop("age_to", "")
    if first:
        row["age_from"] = first if first == last else f"{first}-{last}" if last else f"{first}+"
    row["count"] = row["count"] or "?"
    return " ".join(cell for name, cell in row.items() if cell and (name, cell) != ("source", "estimate"))


def px(title, dimensions, data, keywords=""):
    """`dimensions` has each one's labels, with commas between."""

    def quoted(texts):
        return ",".join(f'"{text}"' for text in texts)

    *stub, heading = dimensions
    lines = ['CHARSET="ANSI"', f'TITLE="{title}"', *[f"STUB={quoted(stub)}"] * bool(stub), f'HEADING="{heading}"']
    lines += [f'VALUES("{name}")={quoted(labels.split(","))}' for name, labels in dimensions.items()]
    return ";\n".join([*lines, f"{keywords}DATA=\n{data}", ""])


def json_stat(title, dimensions, values, **more):
    """`dimensions` has each one's labels by code, or else all that describes it."""
    described = {
        name: each if "category" in each else {"category": {"index": list(each), "label": each}}
        for name, each in dimensions.items()
    }
    sizes = [len(each["category"].get("index") or each["category"]["label"]) for each in described.values()]
    dataset = {"version": "2.0", "class": "dataset", "label": title, "id": list(dimensions), "size": sizes}
    return json.dumps(dataset | {"dimension": described, "value": values} | more)
