#!/usr/bin/env bash
# What `convert` writes as LP and MPS is read back to the same optimum, or is refused.
. "$CHAINFLOW_SOURCE/tests/support/lib.sh"
. "$CHAINFLOW_SOURCE/tests/support/programmes.sh"

for programme in $programmes; do
    name=${programme%:*}
    for file in "$name".{cfm,lp,MPS,qps}; do
        [ -e "$file" ] || expect 0 chainflow convert "$name.cfm" "$file"
        expect 0 chainflow solve "$file" --gap 1e-12 --json
        near "$(key objective)" "${programme#*:}" 1e-9
        ! grep -q warning stderr || fail "$file gets a warning"
    done
done
holds products.lp " ] / 2"
holds products.qps QUADOBJ
holds routes.lp " 0 <= _1 <= 6"

# An id that will do is kept, even where another would become the same.
expect 0 chainflow convert names.cfm names.lp
holds stderr "such as 'a b' to 'a_b#1'"
holds names.lp " a_b: + 1 a_b = 1"
expect 0 chainflow convert bounds-max.cfm bounds-max.mps
holds stderr "the objective is negated"

# refused CAUSE MODEL [OPTION...]
refused() {
    for file in out.lp out.mps; do
        expect 2 chainflow convert "$2" $file "${@:3}"
        holds stderr "$1"
    done
    ! ls out.* 2>/dev/null || fail "something was written"
}
refused "cannot hold the cost 'bpr'" "$models/braess.cfm"
refused "cannot hold the cost 'overflow'" "$models/triangle.cfm"
refused "cannot hold an objective_scale of 0" bounds.cfm --set objective_scale=0
refused "the cost of 'g', which overflows" bounds.cfm --set objective_scale=1e308
refused "failures" routes.cfm --set survive=links
sed '/^\[routes/,$d' roads.cfm >generated.cfm
refused "cannot hold routes that are generated" generated.cfm
sed 's/^A-B,A,B,20/&\nB-A,B,A,1/' roads.cfm >cut-off.cfm
refused "demands that have no route: B to A (1)" cut-off.cfm
expect 0 chainflow convert cut-off.cfm skipped.lp --set unreachable=skip
expect 0 chainflow solve skipped.lp --gap 1e-12 --json
near "$(key objective)" 220 1e-9
