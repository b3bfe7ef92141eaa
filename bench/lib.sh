# Shared by the benchmarks, which `make bench` runs. All times are of whole processes.
set -eu
export LC_ALL=C
PATH=$CHAINFLOW_BUILD:$CHAINFLOW_BUILD/bench:$PATH
[ -z "${DATA:-}" ] || DATA=$(cd "$DATA" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

# timed NAME COMMAND...: one more timing under NAME. Stopping at a limit (exit 4) is allowed.
timed() {
    local name=$1
    shift
    measure "$name.times" "$@" >"$name.out" 2>"$name.err" || [ $? = 4 ] || {
        cat "$name.err" >&2
        exit 1
    }
}

# The median time and the peak memory under NAME, and a value of its last JSON summary.
seconds() { sort -g "$1.times" | awk '{ t[NR] = $1 } END { print t[int((NR + 1) / 2)] }'; }
megabytes() { sort -gk2 "$1.times" | awk 'END { print $2 }'; }
key() { sed -n "s/^ *\"$2\": \"\{0,1\}\([^\",]*\).*/\1/p" "$1.out" | head -n 1; }
calc() { awk "BEGIN { print $1 }"; }

have() {
    command -v "$1" >/dev/null || {
        echo "($1 is not built: install $2, and run configure again)"
        return 1
    }
}
