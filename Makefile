PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed

.PHONY: all setup test lint lab bench report schema lock

all: $(READY)
	$(BIN)/snakemake --cores all

setup: $(READY)

# pip compiles bytecode as it installs, which makes every workflow job start three times faster.
$(READY): requirements.txt pyproject.toml
	$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "refurbq needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --no-deps -r requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --no-build-isolation -e .
	touch $@

test: $(READY)
	$(BIN)/pytest

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile workflow/rules
	$(BIN)/snakemake --lint

# The notebooks read results, so build those first.
lab: $(READY)
	$(BIN)/snakemake --cores all notebook_data
	PATH="$(CURDIR)/$(BIN):$$PATH" jupyter lab notebooks

bench: $(READY)
	$(BIN)/python benchmarks/run.py

report: all
	$(BIN)/snakemake --report report.html

schema: $(READY)
	$(BIN)/python -m refurbq.study.json_schema config/schemas

# Needs uv, which resolves for every platform and Python version at once.
lock:
	uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 \
		--no-header --no-annotate --quiet -o requirements.txt
