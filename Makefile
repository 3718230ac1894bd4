PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed
# Named in full, because Snakemake would take a folder called `default` for the profile.
SNAKEMAKE := $(BIN)/snakemake --workflow-profile profiles/default
# This prints one line as each job ends, with the count so far.
BUILD := $(BIN)/python workflow/setup/briefly.py $(SNAKEMAKE) --cores all
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadgroup
MADE_ELSEWHERE := $(shell $(PYTHON) workflow/setup/moved.py)

# These would make pip install somewhere other than .venv.
unexport PIP_PREFIX PIP_ROOT PIP_TARGET

.PHONY: all help setup test thorough quick oldest lint lab bench tables report schema lock
.SILENT: help $(READY)

all: $(READY) ## Build every figure, table, page and notebook
	$(BUILD)

help: ## Show this list
	awk -F ':.*## ' '/^[a-z]+:.*## / {printf "make %-8s %s\n", $$1, $$2}' Makefile

setup: $(READY) ## Create .venv from the pinned versions

ifneq ($(MADE_ELSEWHERE),)
.PHONY: $(READY)
endif

# pip compiles bytecode as it installs, which makes every workflow job start three times faster.
$(READY): requirements.txt pyproject.toml src/refurbq/version.py
	$(PYTHON) workflow/setup/supported.py
ifneq ($(MADE_ELSEWHERE),)
	echo ".venv was made for another folder, so it is made again"
	rm -rf .venv
endif
	echo "Installing the pinned versions into .venv, which takes a minute or two"
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install -qq --no-user --no-deps -r requirements.txt \
		|| $(PYTHON) workflow/setup/supported.py --failed
	$(BIN)/python -m pip install -qq --no-user --no-deps --no-build-isolation -e .
	touch $@

test: $(READY) ## Run the tests and the examples in the docs
	$(PYTEST) -m "not thorough"

thorough: $(READY) ## Run the whole builds and other long tests that `make test` leaves out
	$(PYTEST) -m thorough

quick: $(READY) ## Run the tests that need no build or long simulation
	$(PYTEST) -m "not slow"

lint: $(READY) ## Check style, types, the direction of imports and the rules
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo
	$(BIN)/snakefmt --check Snakefile workflow/rules
	$(SNAKEMAKE) --lint

oldest: ## Run every command with the lowest versions that pyproject.toml allows
	$(PYTHON) .ci/oldest.py

# JUPYTER_PATH puts the project's kernel before any other called python3.
lab: $(READY) ## Build the notebooks' data, and open them in JupyterLab
	$(BUILD) notebook_data
	PATH="$(CURDIR)/$(BIN):$$PATH" JUPYTER_PATH="$(CURDIR)/.venv/share/jupyter" \
		jupyter lab notebooks $(if $(filter 0,$(shell id -u)),--allow-root) $(LAB)

bench: $(READY) ## Measure speed, and rewrite docs/performance.md
	$(BIN)/python benchmarks/run.py

tables: $(READY) ## Replace the committed tables by those of your build, where they differ
	$(BUILD) publish_tables

report: all ## Write report.html, one offline page of figures and tables
	$(SNAKEMAKE) --report report.html

schema: $(READY) ## Rewrite config/schemas from the models
	$(BIN)/python -m refurbq.schemas config/schemas

# Snakemake copies a conda file before it uses it, so that file has to list the pins itself.
COMPILE := uv pip compile pyproject.toml --universal --python-version 3.11 --no-header --no-annotate --quiet
# jsonschema imports these if it finds them, which adds two seconds to each start of Snakemake and
# of a notebook. They check a format that nothing here uses.
SLOW_TO_IMPORT := --no-emit-package rfc3987-syntax --no-emit-package lark
lock: ## Rewrite the pins from pyproject.toml; needs uv
	$(COMPILE) --all-extras $(SLOW_TO_IMPORT) -o requirements.txt
	pins=$$($(COMPILE) --extra notebooks --constraint requirements.txt) && \
		{ echo "# Written by make lock."; sed -n '/^channels/,/pip:/p' environment.yml; \
		echo "$$pins" | sed 's/.*/      - "&"/'; } > workflow/envs/pinned.yaml
