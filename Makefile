# Every target sets up what it needs in .venv. Choose another interpreter with `make PYTHON=python3.13 ...`.
PYTHON ?= python3
BIN := .venv/bin
COMPILED_TESTS := $(addprefix tests/,checker/test_certificates.py cnf gadgets model solver routes) \
  $(addprefix tests/commands/test_,explanations.py gap.py paper.py verify.py)

.PHONY: demo test test-long test-compiled test-coq lint bench mutants

demo: .venv/has-tutorial
	$(BIN)/pathfence verify examples/figure2.cnf --method enumerate
	$(BIN)/pathfence verify examples/pigeons.cnf --method enumerate
	$(BIN)/pathfence gap examples/pigeons.cnf examples/figure2.cnf --over epsilon --method enumerate

test: .venv/has-test
	$(BIN)/python -m pytest --numprocesses 2 --dist worksteal -m "not long"

# The largest campaigns, the public benchmark files, real clusters, and the commands in the docs.
test-long: .venv/has-test
	$(BIN)/python -m pytest --numprocesses 2 --dist worksteal -m long

# The tests of graphs once more, with every kernel compiled however small the graph. The first line fills numba's cache.
test-compiled: export PATHFENCE_COMPILE = always
test-compiled: .venv/has-test
	$(BIN)/pathfence compile
	$(BIN)/python -m pytest --numprocesses 2 --dist worksteal -m "not long" $(COMPILED_TESTS)

# The proofs that Coq checks. On Debian, install the package coq.
test-coq: .venv/has-test
	$(BIN)/python -m pytest --numprocesses 2 --dist worksteal -m coq

lint: .venv/has-test .venv/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Changes the code that people must trust in many small ways, and sees that the tests notice. It takes a quarter of an hour.
mutants: .venv/has-mutants
	rm -rf mutants
	$(BIN)/python tests/mutation/mutate.py run
	$(BIN)/python tests/mutation/survivors.py

# CNF=FOLDER measures on your files instead of generated ones, ONLY="small reach" picks parts, and AGAINST=COMMIT
# compares with that commit.
bench: .venv/has-bench
	$(BIN)/python -m benchmarks $(if $(CNF),--cnf "$(CNF)") $(if $(AGAINST),--against "$(AGAINST)") $(ONLY)

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/has-%: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	touch $@
