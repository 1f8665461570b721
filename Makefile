# `make run` and `make test` set up everything that they need. Pass arguments with ARGS="...".
PYTHON ?= $(shell for p in python3 python3.14 python3.13 python3.12 python3.11; do \
	$$p -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && echo $$p && break; done)
BIN = .venv/bin
PYTEST = $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal

# The tests start hundreds of processes, each of which would otherwise compile all its modules.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test test-long lint clean

run: .venv/installed
	@$(BIN)/python -m explorer.system.system_libraries
	$(BIN)/bagwise $(ARGS)

test: .venv/installed-dev
	@$(BIN)/python -m explorer.system.system_libraries --for-tests
	$(PYTEST) -m "not long" $(ARGS)

test-long: .venv/installed-dev
	@$(BIN)/python -m explorer.system.system_libraries --for-tests
	$(PYTEST) -m long $(ARGS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

$(BIN)/pip:
	@test -n "$(PYTHON)" || { echo "Bagwise needs Python 3.11 or later." >&2; exit 1; }
	@$(PYTHON) explorer/system/system_libraries.py --for-venv
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	@touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --no-compile --editable ".[dev]"
	@touch $@ .venv/installed

clean:
	rm -rf .venv build dist *.egg-info
