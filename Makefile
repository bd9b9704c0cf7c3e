PYTHON ?= python3
POBOA_OUT ?= output
export POBOA_OUT

BIN := .venv/bin
INSTALLED := .venv/installed

.PHONY: build test lint clean

build: $(INSTALLED)
	$(BIN)/dbt build

test: $(INSTALLED)
	$(BIN)/pytest -n 2 --dist loadgroup

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/sqlfluff lint --processes 2 models tests/data

clean:
	rm -rf target logs output/work

$(INSTALLED): requirements.txt pyproject.toml
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -r requirements.txt -e ".[dev]"
	touch $@
