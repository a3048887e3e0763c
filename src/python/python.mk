# make wheel          a wheel of the Python package, with the library in it, in build/
# make check-python   the package's tests, by pytest
# make check-pip      install it with pip from a git URL of the last commit, which compiles again
# make lint-python    flake8, and mypy at its strictest
# make bench-python   the time of a solve from Python over that from C

# Debian's python3-numpy and the like belong to the system's interpreter.
PYTHON ?= $(firstword $(wildcard /usr/bin/python3) python3)
python = PYTHONPATH=$(call quote,$(CURDIR)/src/python) PDWG_LIBRARY=$(call quote,$(abspath $(SHARED))) \
	CC=$(call quote,$(CC)) $(PYTHON) -B

.PHONY: wheel check-python check-pip lint-python bench-python

pack_wheel = $(PYTHON) -B src/python/build_wheel.py $(BUILD) $(SHARED) $(NOTICES)

wheel: $(SHARED) $(NOTICES)
	$(if $(with_mpi),$(error The Python package uses the library without MPI))
	$(Q)$(pack_wheel)

check-python: PYTEST_FILES = tests/python
check-pip: PYTEST_FILES = tests/python/from_git.py
check-python check-pip: $(SHARED) $(NOTICES)
	$(Q)if $(PYTHON) -c 'import numpy, pytest' 2>/dev/null; then \
	    $(pack_wheel) && $(python) -m pytest -q -p no:cacheprovider $(PYTEST_FILES) $(PYTEST_FLAGS); \
	else echo "SKIP  $(PYTEST_FILES): $(PYTHON) lacks NumPy or pytest"; fi

lint-python:
	flake8 src/python tests/python
	mypy --strict --ignore-missing-imports --cache-dir $(BUILD)/mypy src/python

bench-python: $(BUILD)/bench/python_twin $(SHARED)
	$(Q)$(python) tests/bench/python_twin.py $<
