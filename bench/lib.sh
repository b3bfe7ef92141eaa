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

# in_turn NAME RUNS ARGUMENT...: a solve that many times, and under NAME-released with the command
# that RELEASE1 names, if any.
in_turn() {
    local name=$1 runs=$2
    shift 2
    for _ in $(seq "$runs"); do
        timed "$name" chainflow solve "$@" --json
        [ -z "${RELEASE1:-}" ] || timed "$name-released" "$RELEASE1" solve "$@" --json
    done
}

# Ends a row with the release's time and its ratio to NAME's, which is kept for gain_in_the_mean.
end_with_gain() {
    [ -z "${RELEASE1:-}" ] || {
        calc "$(seconds "$1-released") / $(seconds "$1")" >>gains
        printf ' %9.3f %6.2f' "$(seconds "$1-released")" "$(tail -n 1 gains)"
        [ "$(key "$1-released" status)" != limit ] ||
            printf ' (stopped at a gap of %.1e)' "$(key "$1-released" gap)"
    }
    echo
}

gain_in_the_mean() {
    [ ! -e gains ] || awk '{ sum += log($1) }
        END { printf "geometric mean of the gain on the release: %.2f\n", exp(sum / NR) }' gains
    rm -f gains
}

# tap_b NAME GAP [TRIPS...]: one timing of the fastest of the programs that TAPB names, on net.tntp and
# a file of trips for each class (trips.tntp). Each is stopped once it is slower than an earlier one.
tap_b() {
    [ $# -gt 2 ] || set -- "$@" trips.tntp
    printf '<TRIPS FILE> %s\n' "${@:3}" >parameters.txt
    printf '%s\n' "<NETWORK FILE> net.tntp" "<FILE PATH> $PWD/" "<DATA PATH> $PWD/" \
        "<FLOWS FILE> flows.txt" "<CONVERGENCE GAP> $2" "<MAX RUN TIME> 1000" >>parameters.txt
    local program best=1000
    for program in $TAPB; do
        rm -f try.times
        measure try.times timeout "$best" "$program" parameters.txt >"$1.out" 2>"$1.err" || continue
        best=$(seconds try)
        echo "$(cat try.times) ${program##*/}" >best.times
    done
    cat best.times >>"$1.times"
    rm best.times
}

have() {
    command -v "$1" >/dev/null || {
        echo "($1 is not built: install $2, and run configure again)"
        return 1
    }
}
