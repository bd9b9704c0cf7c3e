"""A tiny synthetic folder, and ways to change it."""

import pytest

from poboa.cli import main
from poboa.inputs import InputError, read_folder

FILES = {
    "areas.csv": "area_code,name,level,parent_code\nT,Terra,country,\n01,Cañón,province,T\n02,Río,province,T\n",
    "population.csv": "area_code,date,count\n01,2020-01-01,100\n02,2020-01-01,200\n",
    "births.csv": "area_code,year,count\n01,2019,1\n",
    "deaths.csv": "area_code,year,count\n01,2019,2\n",
}


@pytest.fixture
def folder(tmp_path):
    path = tmp_path / "tiny"
    path.mkdir()
    for name, text in FILES.items():
        (path / name).write_text(text, encoding="utf-8")
    return path


@pytest.fixture
def read(folder):
    """Read the folder with these tables' CSV text or bytes in place of its own."""

    def read_with(**tables):
        for name, content in tables.items():
            path = folder / ("dataset.yml" if name == "dataset" else f"{name}.csv")
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_folder(folder)

    return read_with


@pytest.fixture
def problems(read):
    """The problems that `read` raises, as they are printed."""

    def problems_with(**tables):
        with pytest.raises(InputError) as raised:
            read(**tables)
        return [str(problem) for problem in raised.value.problems]

    return problems_with


@pytest.fixture
def poboa(capsys):
    """Run the command line, check its exit status and return what it printed."""

    def run(*arguments, status=0):
        returned = main([str(argument) for argument in arguments])
        printed = capsys.readouterr()
        assert returned == status, printed.err
        return printed.err if status else printed.out

    return run
