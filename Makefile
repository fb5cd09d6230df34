# Needs only Python 3.11 or later and make. On Windows, use the commands in the README.
PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin

.PHONY: demo test test-oldest lint bench

demo: $(VENV)/.ready
	@# The example has planted faults, so the check's exit code 1 is the right outcome.
	$(BIN)/rebarcheck check examples/frame.ifc --forces examples/forces.csv -o build/demo || test $$? -eq 1

test: $(VENV)/.ready-dev
	$(BIN)/python -m pytest -n auto

# Again, with the oldest ifcopenshell that pyproject.toml admits, unless that is the one just tested.
OLDEST := $(shell sed -n 's/.*"ifcopenshell>=\(.*\)".*/\1/p' pyproject.toml)
# The slow tests of drawings are left out, since they read no model.
DRAWINGS_ONLY := corpus drafters member_schedules plots sample_drawings spoiled_sheets views
test-oldest: $(VENV)/.ready-dev
	@if $(BIN)/python -m pip freeze | grep -qix "ifcopenshell==$(OLDEST)"; then \
		echo "make test runs with ifcopenshell $(OLDEST) already"; \
	else \
		$(BIN)/python -m pip install --quiet --upgrade --no-deps --target $(VENV)/oldest "ifcopenshell==$(OLDEST)" && \
		PYTHONPATH=$(abspath $(VENV))/oldest $(BIN)/python -m pytest -n auto $(DRAWINGS_ONLY:%=--ignore=tests/test_%.py); \
	fi

lint: $(VENV)/.ready-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# Smaller: make bench BENCH="--bars 1000 10000 --details 50 --no-frame"
bench: $(VENV)/.ready
	$(BIN)/python bench/run.py $(BENCH)

$(VENV)/.ready: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e .
	touch $@

$(VENV)/.ready-dev: $(VENV)/.ready
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e ".[dev]"
	touch $@
