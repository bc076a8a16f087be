# Each target installs what it needs into $(VENV), with the passagemath wheels as its Sage.
PYTHON ?= python3
VENV ?= .venv
RUN = $(VENV)/bin/python

.PHONY: build demo test lint doc benchmark

build: $(VENV)/has-sage
	$(RUN) setup.py --quiet build_ext --inplace

demo: build
	$(RUN) doc/demo.py

test: $(VENV)/has-tools build
	$(RUN) tests/doctests.py
	$(RUN) -m pytest -q

lint: $(VENV)/has-tools
	$(RUN) -m ruff check .
	$(RUN) -m ruff format --check .
	$(RUN) -m mypy

doc: $(VENV)/has-tools build
	$(RUN) -m sphinx -W doc doc/_build

benchmark: $(VENV)/has-tools build
	PYTHONPATH=tests $(RUN) -m benchmarks $(PARTS)

$(VENV)/has-sage: setup.cfg
	$(PYTHON) -m venv $(VENV)
	$(RUN) -m pip install --quiet --editable '.[passagemath,notebook]' Cython setuptools
	touch $@

$(VENV)/has-tools: $(VENV)/has-sage
	$(RUN) -m pip install --quiet --editable '.[passagemath,notebook,dask,test,lint]' build
	touch $@
