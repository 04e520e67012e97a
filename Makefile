# Each target sets up what it needs in a virtual environment.
#   make run ARGS="--host"            options for `bbeda`
#   make test ARGS="tests/engine -x"  options for pytest
#   make test-all                     `make test`, and then the slow tests
#   make test PYTHON=python3.13       another Python, in an environment of its own
#   make floors ARGS="tests/engine"   the tests on the oldest libraries that we declare

ifeq ($(origin PYTHON), command line)
VENV ?= .venv-$(shell $(PYTHON) -c 'import platform; print(platform.python_version())')
endif
PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
INSTALL = $(BIN)/python -m pip install --disable-pip-version-check --quiet

PYTEST = PATH="$(abspath $(BIN)):$$PATH" $(BIN)/python -m pytest \
	-n logical --maxprocesses 4 --dist loadfile --no-loadscope-reorder

.PHONY: run test test-all lint wheels floors dev kernels

run: $(VENV)/app-installed
	$(BIN)/bbeda $(ARGS)

test: kernels
	$(PYTEST) -m "not slow" $(ARGS)

# All of `test`, and then the rest. Status 5 means that ARGS chose no slow test.
test-all: test
	$(PYTEST) -m slow $(ARGS) || [ $$? = 5 ]

lint: dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports
	$(BIN)/mypy

wheels: $(BIN)/uv
	PATH="$(abspath $(BIN)):$$PATH" .ci/wheels

floors: $(BIN)/uv
	PATH="$(abspath $(BIN)):$$PATH" .ci/floors $(ARGS)

dev: $(VENV)/dev-installed

# Compiled here, or each test process would compile them for itself.
kernels: dev
	$(BIN)/python -m pages.serving.warm_up

$(BIN)/uv: | $(VENV)/created
	$(INSTALL) uv

$(VENV)/created:
	@$(PYTHON) -c 'import sys; sys.exit("BBEDA Explorer needs Python 3.11 or newer. Try: make run PYTHON=python3.13" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv $(VENV)
	@touch $@

$(VENV)/app-installed: $(VENV)/created requirements.txt pyproject.toml
	@echo "Installing the app's libraries. The first time takes a minute or two."
	$(INSTALL) --editable .
	@touch $@

# uv takes a third of pip's time, but only pip knows a mirror that was set up for it.
$(VENV)/dev-installed: $(VENV)/created requirements.txt pyproject.toml | $(BIN)/uv
	@echo "Installing the app's libraries and the test tools."
	$(BIN)/uv pip install --quiet --python $(BIN)/python --editable ".[dev]" \
		|| $(INSTALL) --editable ".[dev]"
	@touch $(VENV)/app-installed $@
