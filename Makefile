PYTHON ?= python3
POBOA_OUT ?= output
DATA ?= ../shared/data
export POBOA_OUT

BIN := .venv/bin
INSTALLED := .venv/installed
OLD_DUCKDB := .venv/duckdb-1.4
PYTEST := $(BIN)/pytest -n 2 --dist loadgroup
PIP_INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check

.PHONY: build test test-slow lint bench accuracy clean

build: $(INSTALLED)
	$(BIN)/dbt build
	$(BIN)/poboa report --out "$$POBOA_OUT"

test: $(INSTALLED)
	$(PYTEST) -m "not slow"

test-slow: $(INSTALLED) $(OLD_DUCKDB)
	$(PYTEST) -m slow

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/sqlfluff lint --processes 2 models tests/data

bench: $(INSTALLED)
	$(BIN)/python benchmarks/run.py $(ROWS)

accuracy: $(INSTALLED)
	PYTHONPATH=benchmarks $(BIN)/python -m accuracy "$(DATA)" --out "$$POBOA_OUT/accuracy"

clean:
	rm -rf target logs output/work

$(INSTALLED): requirements.txt pyproject.toml
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(PIP_INSTALL) -r requirements.txt -e ".[dev]"
	$(BIN)/python -m compileall -q src
	touch $@

# The oldest client that is promised to open a result. A test opens one with it.
$(OLD_DUCKDB): | $(INSTALLED)
	$(PIP_INSTALL) --no-deps --target $@ "duckdb==1.4.*"
