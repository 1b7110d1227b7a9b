PYTHON ?= python3
BIN := .venv/bin
# The development install leaves bytecode to be written on first use, which saves a minute.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test lint wheel-check bench peers

run: .venv/.run
	$(BIN)/rankgas $(ARGS)

# The kernels are compiled once, before the workers would each do it.
test: .venv/.dev
	$(BIN)/python -m rankgas_core.warm_up
	$(BIN)/pytest -q -rs -n 2 --dist loadgroup $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

wheel-check: .venv/.dev
	$(BIN)/pytest -q -rs tests/installed/check_installs.py

bench: .venv/.dev
	$(BIN)/python -m benchmarks.speed $(DATA)

peers: .venv/.dev
	$(BIN)/python -m benchmarks.peers $(DATA)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit("rankgas needs Python 3.11 or later. Name one: make PYTHON=python3.11" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv .venv

.venv/.run: pyproject.toml requirements.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet -e .
	touch $@

.venv/.dev: pyproject.toml requirements.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --no-compile -e '.[dev]'
	touch $@ .venv/.run
