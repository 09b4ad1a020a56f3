# Sets up .venv and calls the commands. Without make: pip install ".[book]", then risktheory book.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: book demo test test-all lint bench clean

book: .venv/installed-book
	$(BIN)/risktheory book

demo: .venv/installed-course
	$(BIN)/risktheory demo $(NAME)

test: .venv/installed-dev
	$(BIN)/pytest -n auto

test-all: test
	$(BIN)/pytest -n auto -m slow

lint: .venv/installed-dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

bench: .venv/installed-dev _build/peers/installed
	$(BIN)/python benchmarks/run.py _build/peers/bin/python

# The peers get an environment of their own. One that cannot be installed is skipped.
_build/peers/installed:
	$(PYTHON) -m venv _build/peers
	-_build/peers/bin/pip install aggregate==0.30.1
	-_build/peers/bin/pip install gemact==1.3.0
	touch $@

clean:
	rm -rf _build

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or later is needed: try make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/installed-%: pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/pip install --constraint constraints.txt --editable ".[$*]"
	touch $@
