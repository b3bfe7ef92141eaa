#!/usr/bin/env bash
# Runs the commands of the manual's tutorials.
. "$CHAINFLOW_SOURCE/tests/support/lib.sh"
ln -s "$models" models
for page in telephone meshes company operator roads data-networks programmes; do
    awk '/^```sh$/ { on = 1; next } /^```/ { on = 0 } on' "$CHAINFLOW_SOURCE/doc/$page.md" >script
    holds script chainflow
    expect 0 bash -ex script
done
