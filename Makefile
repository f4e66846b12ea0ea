PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
TORCHVISION_VENV ?= $(VENV)-torchvision

.PHONY: demo test lint wheel-test torchvision-test system-libraries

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

# torchvision works only beside the very build of torch that it was made for, so its tests get their own environment.
torchvision-test: $(TORCHVISION_VENV)/.installed
	NEEDS_TORCHVISION=true $(TORCHVISION_VENV)/bin/python -m pytest tests/datasets/test_torchvision.py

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

$(TORCHVISION_VENV)/.installed: pyproject.toml setup.py .ci/torchvision-constraints.txt
	$(PYTHON) -m venv $(TORCHVISION_VENV)
	$(TORCHVISION_VENV)/bin/python -m pip install --quiet --no-compile -c .ci/torchvision-constraints.txt -e '.[torchvision]' pytest
	touch $@
