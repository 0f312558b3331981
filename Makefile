PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
RUN := "$(BIN)/python" -m
READY := .venv/.installed
SITE := _build/html/live/jupyter-lite.json
FOLDER = $(or $(OUT),grades)
WITH_ROSTER = $(if $(ROSTER),--roster "$(ROSTER)")
export PATH := $(BIN):$(PATH)

.PHONY: book serve runtime pdf live quick fast-tests test lab notebooks assignments practice grade mark merge bench lint checks pins clean

book: $(READY)
	rm -rf _build/html _build/.doctrees _build/jupyter_execute
	"$(BIN)/jupyter-book" build . --warningiserror --keep-going
	$(RUN) tools.live

# These three add to a built book, and build one if there is none.
serve: | $(SITE)
	$(RUN) tools.serve $(PORT)

runtime: | $(SITE)
	$(RUN) tools.runtime

pdf: | $(SITE)
	$(RUN) tools.pdf

$(SITE):
	$(MAKE) book

quick: $(READY)
	$(MAKE) --no-print-directory --jobs 2 lint fast-tests

# Without numba and nbval, which are slow to start.
fast-tests: $(READY)
	NUMBA_DISABLE_JIT=1 $(RUN) pytest tests vlmcsim --ignore tests/tools -m "not slow" \
		--hypothesis-profile quick -p no:nbval -n 2 --quiet

test: $(READY)
	$(RUN) pytest --nbval --nbval-current-env -n 2 --dist loadscope

lab: $(READY)
	$(RUN) jupyterlab --LabApp.default_url=/lab/tree/notebooks --LabApp.app_settings_dir=tools/website/lab

notebooks: $(READY)
	$(RUN) tools.execute $(ONLY)

assignments: $(READY)
	$(RUN) tools.assignments

practice: $(READY)
	$(RUN) tools.practice

grade: $(READY)
	$(RUN) tools.grade "$(SUBMISSIONS)" --out "$(FOLDER)" $(WITH_ROSTER)

# OUT is one folder if a folder has that name, spaces and all. Otherwise it is a list of them.
mark merge: $(READY)
	if test -d "$(FOLDER)"; then set -- "$(FOLDER)"; else eval "set -- $(FOLDER)"; fi; \
	$(RUN) tools.$@ "$$@" $(WITH_ROSTER) $(if $(and $(INTO),$(filter merge,$@)),--out "$(INTO)")

bench: $(READY)
	$(RUN) benchmarks.run

lint: $(READY)
	$(RUN) ruff check .
	$(RUN) ruff format --check .
	$(RUN) mypy
	"$(BIN)/lint-imports" --no-cache --no-logo

# The slow checks: the built book in Chromium, the graders, and installing the package.
checks: book
	$(MAKE) pdf
	$(RUN) tools.runtime --bytecode-only
	$(RUN) pytest checks -n 2

# Every chapter and problem set in the browser, one at a time, with how long each took.
live: book
	$(RUN) tools.runtime --bytecode-only
	ALL_NOTEBOOKS=1 $(RUN) pytest checks/test_live.py --verbose --capture=no

pins: $(READY)
	$(RUN) tools.pins

clean:
	rm -rf _build

# The last import builds Matplotlib's font cache, whose notice would otherwise land in a notebook.
$(READY): requirements.txt pyproject.toml
	test -x "$(BIN)/python" || $(PYTHON) -m venv .venv
	$(RUN) pip install --quiet -r requirements.txt
	$(RUN) pip install --quiet --no-deps -e .
	"$(BIN)/python" -c "import matplotlib.pyplot"
	touch $@
