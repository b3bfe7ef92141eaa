#!/usr/bin/env bash
# The Python package's tests, on this build's library. PYTHON may name the interpreter.
. "$CHAINFLOW_SOURCE/tests/support/lib.sh"
export CHAINFLOW_LIBRARY=$CHAINFLOW_BUILD/.libs/libchainflow.so
[ -e "$CHAINFLOW_LIBRARY" ] || skip "there is no shared library"
[[ $CFLAGS != *sanitize* ]] || skip "Python cannot load a sanitized library"
[[ $CHAINFLOW_BUILD != */_build/sub ]] || skip "make distcheck is of the C build"
python=$("$CHAINFLOW_SOURCE/tools/find-python" numpy pandas pytest distributed) ||
    skip "no Python has NumPy, pandas, pytest and Dask's distributed"

PYTHONPATH=$CHAINFLOW_SOURCE/python "$python" -B -m pytest -q \
    -p no:cacheprovider --basetemp="$scratch/pytest" "$CHAINFLOW_SOURCE/python/tests"
