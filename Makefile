# Every target sets up .venv first. Needs Python 3.11 or later: make PYTHON=python3.12 picks one.
PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready

.PHONY: reports lab test test-browser test-install bench lint refresh setup

reports: $(READY)
	$(BIN)/pathloss report

lab: $(READY)
	$(BIN)/pathloss lab

test: $(READY)
	$(BIN)/pytest -n auto --maxprocesses 4

# The explorer in real JupyterLab. Needs Chromium on the PATH.
test-browser: $(READY)
	$(BIN)/pytest -m browser tests

# A wheel and a git URL, each installed in a new environment.
test-install: $(READY)
	$(BIN)/pytest -m install tests

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: $(READY)
	$(BIN)/python -m pip install --quiet --editable ".[bench]"
	$(BIN)/python -m benchmarks

# Store new notebook outputs for nbval, and rewrite the generated docs. Read the diff.
refresh: $(READY)
	$(BIN)/python tools/refresh_notebooks.py
	$(BIN)/python tools/refresh_docs.py

setup: $(READY)

$(READY): pyproject.toml
	@$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'Python 3.11 or later is needed: try make PYTHON=python3.11')"
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@
