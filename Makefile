# Every target first installs what it needs in .venv.
# Needs Python 3.11 or later: make PYTHON=python3.12 picks one.
PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check
FOR_REPORTS := .venv/for-reports
FOR_LAB := .venv/for-lab
READY := .venv/ready

.PHONY: reports lab test test-browser test-install bench lint refresh setup

reports: $(FOR_REPORTS)
	$(BIN)/pathloss report

lab: $(FOR_LAB)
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
	$(INSTALL) --editable ".[bench]"
	$(BIN)/python -m benchmarks

# Store new notebook outputs for nbval, and rewrite the generated docs. Read the diff.
refresh: $(READY)
	$(BIN)/python tools/refresh_notebooks.py
	$(BIN)/python tools/refresh_docs.py

setup: $(READY)

.venv/pyvenv.cfg:
	@$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'Python 3.11 or later is needed: try make PYTHON=python3.11')"
	$(PYTHON) -m venv .venv || (rm -f $@ && false)

# Python compiles what a report imports, which is a small part of what pip would compile.
$(FOR_REPORTS): pyproject.toml | .venv/pyvenv.cfg
	$(BIN)/python tools/report_requirements.py > $@.txt
	$(INSTALL) --no-compile --requirement $@.txt
	$(INSTALL) --no-deps --editable .
	touch $@

$(FOR_LAB): pyproject.toml | .venv/pyvenv.cfg
	$(INSTALL) --editable .
	touch $(FOR_REPORTS) $@

$(READY): pyproject.toml | .venv/pyvenv.cfg
	$(INSTALL) --editable ".[dev]"
	touch $(FOR_REPORTS) $(FOR_LAB) $@
