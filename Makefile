PYTHON ?= python3
BIN := .venv/bin
PYTEST := $(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist worksteal

.PHONY: run test test-slow lint wheels bench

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

# The plain install must need no compiler. pip takes only the tags that it is given, so older ones are listed too.
PLATFORMS := "manylinux_2_28_x86_64 manylinux_2_27_x86_64 manylinux_2_24_x86_64 manylinux2014_x86_64" win_amd64 macosx_14_0_arm64 macosx_14_0_x86_64
wheels: .venv/.dev
	for tags in $(PLATFORMS); do echo "$$tags"; \
	  $(BIN)/python -m pip install --quiet --dry-run --ignore-installed --only-binary :all: --target .venv/unused \
	    $$(printf -- '--platform %s ' $$tags) . || exit 1; done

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
