PYTHON ?= python3
BIN := .venv/bin
PYTEST := $(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist worksteal

.PHONY: run test test-slow lint bench

run: .venv/.app
	$(BIN)/sidviz $(ARGS)

test: .venv/.dev
	$(PYTEST) -m "not slow" $(ARGS)

test-slow: .venv/.dev
	$(PYTEST) -m slow $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	npx --yes @biomejs/biome@2.6.11 lint --error-on-warnings --config-path=.ci/biome.json sidviz benchmarks

bench: .venv/.dev
	$(BIN)/python -m benchmarks.engine
	$(BIN)/python -m benchmarks.reading
	$(BIN)/python -m benchmarks.studies
	$(BIN)/python -m benchmarks.hidden
	$(BIN)/python -m benchmarks.features
	$(BIN)/python -m benchmarks.layout
	$(BIN)/python -m benchmarks.app

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.app: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[estimators]"
	touch $@

.venv/.dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[estimators,notebook,dask,dev]"
	touch $@ .venv/.app
