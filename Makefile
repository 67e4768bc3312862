# `make demo` and `make test` each set up a virtual environment first.
PYTHON ?= python3

ifdef ROS_DISTRO
# The sourced installation supplies rclpy, and the libraries that it was built against.
VENV ?= .venv-$(ROS_DISTRO)
VENV_OPTIONS := --system-site-packages
PINS ?= numpy==$(shell $(PYTHON) -c 'import numpy; print(numpy.__version__)')
# Its NumPy is too old for strict type checking, which therefore gets current libraries.
LINT := env -u ROS_DISTRO -u PYTHONPATH $(MAKE) lint VENV=.venv-lint WHEELS=
else
VENV ?= .venv
ROS_EXTRA ?= ros
WHEELS := ,$(ROS_EXTRA)
LINT := $(MAKE) lint
endif

BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --no-compile --disable-pip-version-check
# Modules are compiled when first used. With this set, every robot's process would do it again.
unexport PYTHONDONTWRITEBYTECODE
# ROS installs pytest plugins that do not load under a current pytest.
PYTEST := PYTEST_DISABLE_PLUGIN_AUTOLOAD=1 $(BIN)/python -m pytest
IN_PAIRS := -p xdist.plugin --numprocesses=2 --dist=worksteal
ON_ALL_CORES := -p xdist.plugin --numprocesses=auto --dist=worksteal
SEEDS ?= 10000

.PHONY: demo test test-lab lint pytest promises rehearsals suspects rooms liars

demo: $(VENV)/runs
	$(BIN)/oddic demo

# Whole fleets run alone, because a starved process would miss its deadlines.
test: $(VENV)/checks
	$(LINT)
	$(PYTEST) $(IN_PAIRS) -m 'not dds and not lab'
	$(PYTEST) $(IN_PAIRS) -m 'dds and not lab' test/nodes
	$(PYTEST) -m 'dds and not lab' --ignore test/nodes

# Many seeds, long drives, and live fleets.
test-lab: $(VENV)/checks
	$(PYTEST) $(IN_PAIRS) -m 'lab and not dds'
	$(PYTEST) $(IN_PAIRS) -m 'lab and dds' test/nodes
	$(PYTEST) -m 'lab and dds' --ignore test/nodes

lint: $(VENV)/checks
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

pytest: $(VENV)/runs
	$(PYTEST) $(TESTS)

promises: $(VENV)/runs
	$(PYTEST) $(ON_ALL_CORES) test/simulation/test_promises.py test/simulation/test_forgetting.py \
		--quiet --seeds $(SEEDS) -k '$(SET)'

suspects: $(VENV)/runs
	$(PYTEST) test/analysis/test_honest_robots.py --quiet -s --seeds 500 -k seeded_runs

rehearsals: $(VENV)/runs
	OPENBLAS_NUM_THREADS=1 $(BIN)/python test/motion/rehearsals.py 1000

rooms: $(VENV)/runs
	OPENBLAS_NUM_THREADS=1 $(BIN)/python test/motion/rooms.py 1000

liars: $(VENV)/runs
	OPENBLAS_NUM_THREADS=1 $(BIN)/python test/motion/liar_trials.py 14

$(BIN)/python:
	$(PYTHON) -m venv $(VENV_OPTIONS) $(VENV)

$(VENV)/runs: setup.py | $(BIN)/python
	@echo "Installing into $(VENV); this takes a minute or two."
	$(INSTALL) --editable '.[test$(WHEELS)]' $(PINS)
	@touch $@

$(VENV)/checks: $(VENV)/runs
	$(INSTALL) --editable '.[dask,dev]' $(PINS)
	@touch $@
