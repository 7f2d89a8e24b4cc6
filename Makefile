PYTHON ?= python3
BIN := .venv/bin
LOCK := uv pip compile pyproject.toml --quiet --universal --python-version 3.11 --no-header --no-annotate

.PHONY: run test lint bench lock contract

run: .venv/run.installed
	$(BIN)/steerfolio serve $(ARGS)

test: .venv/dev.installed
	$(BIN)/pytest --numprocesses 2 --dist loadfile $(ARGS)

lint: .venv/dev.installed node_modules/.package-lock.json
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	npx tsc
	npx biome ci .

bench: .venv/bench.installed
	$(BIN)/python -m benchmarks $(ARGS)

contract: .venv/dev.installed
	$(BIN)/python -m tests.contract.record

# Needs uv. Existing pins are kept where pyproject.toml allows them.
# skfolio asks for cvxpy-base, which would overwrite cvxpy's own files.
lock:
	$(LOCK) --all-extras --group test --group lint --output-file requirements/dev.txt
	$(LOCK) --constraint requirements/dev.txt --output-file requirements/run.txt
	$(LOCK) --all-extras --group test --group peers --constraint requirements/dev.txt \
		--no-emit-package cvxpy-base --output-file requirements/bench.txt

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/%.installed: requirements/%.txt pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --no-deps --requirement $<
	$(BIN)/pip install --quiet --no-deps --editable .
	touch $@

node_modules/.package-lock.json: package-lock.json
	npm ci --no-audit --no-fund
