# Each target makes the virtual environment and installs what it needs.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
# The tests run one process on each core, so threads inside BLAS would only fight over them.
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n auto --maxprocesses 4 --dist loadfile

.PHONY: demo install test test-rest lint figures benchmarks

demo: $(VENV)/.base
	$(BIN)/clustersync analyse five-node --model absolute --sigma -0.03 -o out

install: $(VENV)/.dev

test: $(VENV)/.test
	$(PYTEST) -m "not (slow or realdata or system)"

# Needs the real data beside the checkout, Chromium and pdflatex.
test-rest: $(VENV)/.dev
	$(PYTEST) -m "slow or realdata or system"

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

figures: $(VENV)/.base
	$(BIN)/python examples/paper figures

benchmarks: $(VENV)/.base
	$(BIN)/python -m benchmarks

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.base: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable .
	touch $@

$(VENV)/.test $(VENV)/.dev: $(VENV)/.%: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable ".[$*]"
	touch $@ $(VENV)/.base $(VENV)/.test
