# Every target sets up .venv first. Needs only Python 3.11+ and make.
PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
INSTALL := $(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode --constraints requirements.lock
export PATH := $(BIN):$(PATH)
export OPENBLAS_NUM_THREADS := 1

.PHONY: demo test docs wheel bench validate sync outputs lock browser

demo: .venv/.run  ## one emulated day
	@nmnotebook day 2022-05-18 --backend emulator

test: .venv/.dev browser  ## lint, types, sync check, and every notebook
	ruff check .
	ruff format --check --quiet .
	mypy
	python tools/check_sync.py
	python tools/flag_table.py --check
	python tools/compile_kernels.py
	python tools/run_tests.py

docs: .venv/.dev  ## the site, in build/site
	python tools/build_site.py

wheel: .venv/.run  ## build the wheel, install it in a clean environment, and run a day there
	bash tools/check_wheel.sh

bench: .venv/.dev  ## speed, against the usual tools
	$(INSTALL) --group bench
	python tools/compile_kernels.py
	python tools/bench.py

validate: .venv/.dev  ## the statistical studies at full size, stored in their notebook
	nbdev-test nbs/checks --file-re validation --flags slow --save --n-workers 0 --cell-timeout 3600
	nbdev-clean

sync: .venv/.dev  ## after an edit: pair each notebook with its text twin, format it, and export the package
	jupytext --quiet --sync $$(find nbs -name '*.ipynb' -not -path '*/.*')
	ruff check --quiet --fix-only nbs
	ruff format --quiet .
	nbdev-clean
	nbdev-export
	python tools/flag_table.py
	jupytext --quiet --sync $$(find nbs -name '*.ipynb' -not -path '*/.*')

outputs: .venv/.dev  ## run the notebooks and store their outputs, which the site shows
	nbdev-test --save --skip-file-re '^[_.]|validation'
	nbdev-clean

lock: .venv/.uv  ## pin every dependency again
	uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate --all-extras \
		--group dev --group bench pyproject.toml --output-file requirements.lock

browser:  ## for the report's test, which is counted as skipped without it; only root on Debian gets it installed
	@command -v chromium chromium-browser google-chrome > /dev/null || [ "$$(id -u)" != 0 ] || \
		(apt-get update -qq && apt-get install -y -qq chromium) > /dev/null 2>&1 || true

.venv/.uv:
	@$(PYTHON) -c 'import sys; sys.exit("nmnotebook needs Python 3.11 or later: try make PYTHON=python3.11" if sys.version_info < (3, 11) else 0)'
	@echo "Setting up .venv, once."
	@$(PYTHON) -m venv .venv
	@$(BIN)/python -m pip install --quiet --disable-pip-version-check uv
	@touch $@

.venv/.run: .venv/.uv pyproject.toml requirements.lock
	@$(INSTALL) --editable .
	@touch $@

.venv/.dev: .venv/.run
	@$(INSTALL) --editable '.[aer,dask,experiments]' --group dev
	@ln -sf nbdev-test $(BIN)/nbdev_test
	@touch $@
