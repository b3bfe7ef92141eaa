#!/usr/bin/env bash
# An output path that cannot be written is refused before the run, and trying it leaves nothing.
. "$CHAINFLOW_SOURCE/tests/support/lib.sh"
export LC_ALL=C
roads=$models/two-roads.cfm
mkdir work
touch work/file
ln -s nowhere work/dangling
echo nonsense >bad.cfm
long=$(printf %0300d 0)

# refused MESSAGE ARGUMENT...: the model is bad, so the message shows that it was not even read.
refused() {
    expect 1 chainflow "${@:2}"
    [ "$(cat stderr)" = "$1" ] && [ ! -s stdout ] || fail "'${*:2}' did not give only '$1'"
}

for command in solve design evaluate simulate skim "diff base other"; do
    set -- $command
    refused "work/file/a: cannot create the folder: Not a directory" \
        "$1" bad.cfm "${@:2}" -o work/file/a/b
    expect 2 chainflow "$1" bad.cfm "${@:2}" -o work/new/deeper --report
done
refused "work/file: cannot write: Not a directory" solve bad.cfm -o work/file
refused "work/dangling: cannot write: No such file or directory" solve bad.cfm -o work/dangling
refused "work/$long: cannot create the folder: File name too long" solve bad.cfm -o "work/$long"
refused "work/a/$long: cannot create the folder: File name too long" solve bad.cfm -o "work/a/$long"
refused 'work/file/\x1b: cannot create the folder: Not a directory' solve bad.cfm -o $'work/file/\e'
expect 2 chainflow solve bad.cfm -o ''
holds stderr "the name of the result folder is empty"
expect 2 chainflow solve bad.cfm -o work
expect 0 chainflow solve --help -o work/file

refused "work/file/a.cfm: cannot write: Not a directory" convert bad.cfm work/file/a.cfm
refused "work/new/a.omx: cannot write: No such file or directory" convert bad.cfm work/new/a.omx
refused "work: cannot write: it is not an ordinary file" convert bad.cfm work
expect 2 chainflow convert bad.cfm work/a.cfm
[ "$(ls -A work | xargs)" = "dangling file" ] || fail "runs that failed left $(ls -A work | xargs)"

# Permissions do not bind root.
mkdir -m 555 locked
if [ ! -w locked ]; then
    refused "locked: cannot write: Permission denied" solve bad.cfm -o locked
    refused "locked/a: cannot create the folder: Permission denied" solve bad.cfm -o locked/a
    refused "locked/a.cfm: cannot write: Permission denied" convert bad.cfm locked/a.cfm
fi

ln -s work linked
for folder in work/a/b/ work//a/./c "$scratch/work/d" linked linked/e work/f/../g; do
    expect 0 chainflow solve "$roads" -o "$folder"
    holds "$folder/summary.json" optimal
done
[ -z "$(find . -name '*.part*')" ] || fail "a trial file was left"
