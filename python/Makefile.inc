# pip builds and installs the package; make only ships it.
EXTRA_DIST += .flake8 tools/check-python tools/find-python python/pyproject.toml python/setup.py \
	python/COPYING python/chainflow/__init__.py python/chainflow/_bar.py \
	python/chainflow/_calls.py python/chainflow/_costs.py python/chainflow/_frames.py \
	python/chainflow/_graphs.py \
	python/chainflow/_library.py python/chainflow/_matrices.py python/chainflow/_model.py \
	python/chainflow/_programme.py python/chainflow/_result.py python/chainflow/py.typed \
	python/examples/sweep.py \
	python/tests/conftest.py python/tests/test_copies.py python/tests/test_costs.py \
	python/tests/test_graphs.py python/tests/test_manual.py python/tests/test_planning.py \
	python/tests/test_runs.py python/tests/test_tables.py
