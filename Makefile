PYTHON ?= python3
CORES ?= all
BIN := .venv/bin
READY := .venv/.ready
PYTEST := $(BIN)/pytest -q -n auto --maxprocesses 4 --dist worksteal

.PHONY: run test test-slow compiled test-wheel test-conda test-cluster lint docs benchmark

run: $(READY)
	@$(BIN)/hourglass run --cores $(CORES)

test: compiled
	$(PYTEST) -m "not slow"

test-slow: compiled
	$(PYTEST) -m slow

# Compile first, so that the many processes of the tests do not each do it.
compiled: $(READY)
	$(BIN)/python -m compileall -q src
	$(BIN)/python tests/compile_kernels.py

test-wheel: $(READY)
	$(BIN)/pytest -q tests/install/install_check.py

test-conda: $(READY)
	$(BIN)/pytest -q tests/install/conda_check.py

test-cluster: $(READY)
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable ".[slurm]"
	$(BIN)/pytest -q tests/cluster/slurm_check.py

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakemake --lint

# Any warning fails the build, and a broken link is one.
docs: $(READY)
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable ".[docs]"
	COLUMNS=90 $(BIN)/sphinx-build --quiet --fresh-env --fail-on-warning docs site
	@echo "Open site/index.html."

benchmark: $(READY)
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable ".[benchmark]"
	$(BIN)/python -m benchmarks $(ONLY)

$(READY): pyproject.toml constraints.txt
	@$(PYTHON) -c "import sys; (3, 11) <= sys.version_info < (3, 15) or sys.exit('Python 3.11 to 3.14 is needed: make PYTHON=python3.14, or see environment.yml')"
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable ".[dev]"
	touch $@
