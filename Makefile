PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test lint wheel-test system-libraries

demo: $(VENV)/.base
	$(BIN)/synthplants render plant=rosette n=100 out=data/demo

test: $(VENV)/.dev system-libraries
	$(BIN)/python tests/compile_kernels.py
	$(BIN)/python -m pytest -n 2 --dist loadfile

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Installs a built wheel into a new environment and uses it from another folder.
wheel-test: $(VENV)/.dev system-libraries
	.ci/check-wheel $(BIN)/python

# Headless OpenGL, for renderer=pyrender.
system-libraries:
	.ci/install-system-libraries

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.base: pyproject.toml setup.py | $(BIN)/python
	$(BIN)/python -m pip install --quiet -e .
	touch $@

$(VENV)/.dev: pyproject.toml setup.py constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet -c constraints.txt -e '.[dev]'
	touch $@ $(VENV)/.base
