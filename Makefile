# Every target sets up what it needs in .venv. It takes only make and Python 3.11 or later;
# `make test` also uses git. The site takes Quarto, and `make check-site` a Chromium.
PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
RUN := PATH="$(BIN):$$PATH"
# nbdev imports the site's processor, pages.py, by name. IN_TEST stops it from
# writing rksh_nb/_modidx.py again, which other checks may be reading.
SITE := $(RUN) IN_TEST=1 PYTHONPATH="$(CURDIR)/tools"
BENCHMARKS := $(filter-out _% peers fit_surface,$(basename $(notdir $(wildcard benchmarks/*.py))))
# Where there is no Quarto, micromamba installs it here.
QUARTO := $(CURDIR)/.venv-quarto
WITH_QUARTO := $(if $(shell command -v quarto),,micromamba run -p "$(QUARTO)")

export PIP_DISABLE_PIP_VERSION_CHECK := 1
ifneq ($(wildcard ../shared/data/paper),)
export RKSH_DATA_DIR ?= $(abspath ../shared/data/paper)
endif

# numba's cache misses an edit to a kernel's callee, so tests and figures start from an empty one.
CACHES := $(CURDIR)/.venv/caches
FRESH := $(RUN) NUMBA_CACHE_DIR="$(CACHES)/numba" XDG_CACHE_HOME="$(CACHES)" IPYTHONDIR="$(CACHES)/ipython"

.NOTPARALLEL:
.PHONY: help demo lab test docs preview quarto figures benchmarks peers export \
	check-export lint types test-notebooks check-site test-install test-lowest pytest fresh-caches

help: ## List these targets
	@sed -n 's/^\([a-z-]*\):.*## /\1|/p' Makefile | awk -F'|' '{printf "make %-15s %s\n", $$1, $$2}'

demo: .venv/installed ## Analyse the S&P 500 and the VIX, and draw the result
	@"$(BIN)/rksh" demo

lab: .venv/installed-lab ## Open the book in JupyterLab
	$(RUN) jupyter lab nbs/index.ipynb

test: check-export lint types test-notebooks test-install pytest ## Run every check but the site's

test-lowest: ## Run the tests of files and dates, with each requirement at its lowest version
	PYTHON="$(PYTHON)" sh tools/check_lowest.sh

docs: quarto .venv/installed-dev ## Render the site into _docs, with Quarto
	rm -rf _proc
	$(SITE) $(WITH_QUARTO) nbdev_docs

check-site: docs ## Render the site, and check it and the HTML reports in a browser
	$(RUN) NUMBA_CACHE_DIR="$(CACHES)/numba" python tools/check_site.py

preview: quarto .venv/installed-dev ## Serve the site, and render a page again when it is saved
	$(SITE) $(WITH_QUARTO) nbdev_preview

# Without this check, nbdev would try to install Quarto with sudo.
quarto:
ifneq ($(WITH_QUARTO),)
	@command -v micromamba >/dev/null || { \
		echo "Quarto is not installed. Get it from https://quarto.org/docs/get-started/, or"; \
		echo "install micromamba, with which this target sets Quarto up by itself."; \
		echo "'make lab' opens the same pages in JupyterLab, and needs neither."; exit 1; } >&2
	@test -x "$(QUARTO)/bin/quarto" || micromamba create -q -y -p "$(QUARTO)" -c conda-forge quarto=1.9.38
endif

figures: export fresh-caches ## Run every notebook at full size and save it; NOTEBOOKS=... picks some
	$(FRESH) RKSH_PROGRESS=0 python tools/run_notebooks.py $(NOTEBOOKS)
	$(FRESH) rksh demo --output-dir nbs/assets --force >/dev/null

benchmarks: fresh-caches ## Measure speed, memory and calibration; BENCHMARKS=... picks some
	for name in $(BENCHMARKS); do $(FRESH) python benchmarks/$$name.py || exit 1; done

peers: .venv/installed ## Compare with other Hurst packages, in an environment of their own
	$(RUN) python benchmarks/peers.py

export: .venv/installed-dev ## Write rksh_nb/ from the notebooks
	$(RUN) nbdev_export

# The stages of `make test`.

check-export: .venv/installed-dev
	$(RUN) sh tools/check_export.sh

lint: .venv/installed-dev
	$(RUN) ruff check .
	$(RUN) ruff format --check .
	$(RUN) lint-imports --no-cache
	$(RUN) python tools/conventions.py

types: .venv/installed-dev
	$(RUN) mypy

# nbdev_test exits with 0 when it finds no notebook, so its verdict is checked too.
test-notebooks: fresh-caches
	$(FRESH) nbdev_test --timing >"$(CACHES)/notebooks.log"; status=$$?; \
		cat "$(CACHES)/notebooks.log"; test $$status = 0 && grep -qx Success. "$(CACHES)/notebooks.log"

test-install: fresh-caches
	$(FRESH) sh tools/check_install.sh

pytest: fresh-caches
	$(FRESH) pytest -n auto

# The user's downloaded series are linked in, so that they are not fetched again.
fresh-caches: .venv/installed-dev
	@rm -rf "$(CACHES)" && mkdir "$(CACHES)"
	-@data="$${XDG_CACHE_HOME:-$$HOME/.cache}/rksh_nb"; mkdir -p "$$data" && ln -s "$$data" "$(CACHES)/"

# The environment.

.venv/created:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or later is needed. Name one, as in: make demo PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	@touch $@

.venv/installed: .venv/created settings.ini setup.py
	"$(BIN)/python" -m pip install -q -e .
	@touch $@

.venv/installed-%: .venv/created settings.ini setup.py
	"$(BIN)/python" -m pip install -q -e ".[$*]"
	@touch $@ .venv/installed
