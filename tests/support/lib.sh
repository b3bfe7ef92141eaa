# Shared by the shell tests. They run in a temporary folder, with the built command on the PATH.
set -eu
models=$CHAINFLOW_SOURCE/models
PATH=$CHAINFLOW_BUILD:$PATH
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

fail() {
    echo "FAILED: $*"
    tail -n 8 stdout stderr | cut -c 1-300
    exit 1
}

# skip REASON
skip() {
    echo "SKIPPED: $*"
    exit 77
}

# needs PROGRAM: skips the test without it.
needs() {
    command -v "$1" >/dev/null || skip "$1 is not installed"
}

# expect CODE COMMAND...: runs the command into the files stdout and stderr.
expect() {
    local wanted=$1 code=0
    shift
    "$@" >stdout 2>stderr || code=$?
    [ "$code" = "$wanted" ] || fail "'$*' gave exit $code, not $wanted"
}

# capped COMMAND...: in 400 MB, except under the sanitizers, which reserve more addresses than that.
capped() { ([[ $CFLAGS == *sanitize* ]] || ulimit -v 400000; timeout 60 "$@"); }

# holds FILE TEXT
holds() {
    grep -qF -- "$2" "$1" || fail "$1 lacks '$2'"
}

# key NAME [FILE]: a value of a JSON summary.
key() {
    sed -n "s/^ *\"$1\": \"\{0,1\}\([^\",]*\).*/\1/p" "${2:-stdout}" | head -n 1
}

# near VALUE EXPECTED TOLERANCE: relative, and false for anything but a number.
near() {
    awk -v a="$1" -v b="$2" -v t="$3" \
        'BEGIN { exit !(a ~ /^-?[0-9]/ && (a - b) ^ 2 <= (t * b) ^ 2) }' ||
        fail "'$1' is not within $3 of $2"
}

# at_most VALUE LIMIT
at_most() {
    awk -v a="$1" -v b="$2" 'BEGIN { exit !(a ~ /^-?[0-9]/ && a + 0 <= b + 0) }' ||
        fail "'$1' is not at most $2"
}

# cell FILE ROW COLUMN: ROW is how the row begins, up to a comma.
cell() {
    awk -F , -v row="$2," -v name="$3" 'NR == 1 { for (i = 1; i <= NF; i++) if ($i == name) column = i }
        column && index($0, row) == 1 { print $column }' "$1"
}
