PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed
# Without npm the book has no Run buttons.
RUNTIME := $(if $(shell command -v npm),_build/runtime)
CURRENT := _build/.current
# Jupyter and nbval look for their kernel on the PATH.
export PATH := $(CURDIR)/$(BIN):$(PATH)
# Our matrices are small. Beside another busy process, the threads of BLAS make a chapter seven times slower.
export OPENBLAS_NUM_THREADS ?= 1
BUILD := $(BIN)/jupyter-book build . --all -W -n --keep-going
PYTEST := $(BIN)/pytest --numprocesses 2 --dist loadgroup

.PHONY: book test quick lint lab pdf refresh benchmarks

book: $(CURRENT) $(RUNTIME)
	rm -rf _build/html _build/.doctrees
	$(BUILD)

test: lint
	$(PYTEST) --nbval --nbval-current-env

# The library, without what only the book uses, and without clusters, the search for proofs or the stopping rule's sweep.
SLOW := book cli exercises experiments parallel plots lab/test_analyse.py problems/test_sudoku.py solver/test_stopping.py
quick: lint
	$(PYTEST) -q code tests $(addprefix --ignore=tests/,$(SLOW))

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	PYTHONPATH=site $(BIN)/lint-imports

lab: $(READY)
	$(BIN)/jupyter lab chapters/01-introduction.ipynb --ServerApp.root_dir=.

pdf: $(CURRENT)
	rm -rf _build/latex
	LATEXMKOPTS="-silent -halt-on-error" $(BUILD) --builder pdflatex
	test -s _build/latex/prodsplit.pdf

refresh: $(READY)
	PYTHONPATH=site $(BIN)/python tools/refresh.py $(NOTEBOOKS)

benchmarks: $(READY)
	$(BIN)/python -m benchmarks

_build/runtime: $(READY) package-lock.json site/companion/running/runtime.py \
		site/companion/inpage/wheels.txt $(wildcard site/companion/inpage/js/*)
	$(BIN)/python tools/runtime.py

# When an input changes, the PDF is thrown away, so that the site never offers an old one.
INPUTS := index.ipynb _config.yml citation.yml \
	$(shell find chapters code site figures benchmarks/results -type f -not -path '*/__pycache__/*' -not -name '* *')
$(CURRENT): $(READY) $(INPUTS)
	rm -rf _build/latex
	mkdir -p $(@D)
	touch $@

$(READY): requirements.txt pyproject.toml code/prodsplit/_version.py
	@$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'Python 3.11 or later is needed: make PYTHON=python3.11')"
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -r requirements.txt
	touch $@
