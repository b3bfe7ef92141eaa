#!/usr/bin/env bash
# OMX files, with h5py and PyTables as referees.
. "$CHAINFLOW_SOURCE/tests/support/lib.sh"
chainflow skim --skim-format omx --help 2>&1 | grep -q "built without" && skip "chainflow is built without HDF5"

for python in /usr/bin/python3 python3; do
    if "$python" -c 'import importlib.util as u; exit(not (u.find_spec("h5py") and u.find_spec("tables")))'; then
        expect 0 "$python" "$CHAINFLOW_SOURCE/tests/read/omx_referee.py"
        exit
    fi
done
skip "h5py or PyTables is not installed"
