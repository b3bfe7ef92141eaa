#!/usr/bin/env bash
# A folder of lib/ includes only those before it, no files include each other in a circle, and only
# the last three folders and base/ touch files.
. "$CHAINFLOW_SOURCE/tests/support/lib.sh"
layers="base teletraffic formula cost model result graph core problem flows method start solve loss design telephone read write api"

(cd "$CHAINFLOW_SOURCE/lib" && grep '^#include "' ./*/*.[ch]) |
    sed 's|^\./\(.*\)\.[ch]:#include "\(.*\)\.h".*|\1 \2|' >includes
[ "$(wc -l <includes)" -gt 200 ] || fail "the includes were not found"
awk -v layers="$layers" 'BEGIN { for (n = split(layers, names, " "); n > 0; n--) rank[names[n]] = n }
    { split($1, from, "/"); split($2, to, "/") }
    !rank[from[1]] || !rank[to[1]] || rank[to[1]] > rank[from[1]] { print $1 " includes " $2; bad = 1 }
    END { exit bad }' includes || fail "a folder includes a later one"
expect 0 tsort includes

for layer in $layers; do
    case $layer in base | read | write | api) continue ;; esac
    ! grep -nE '\b(fopen|open|access|stat|opendir)\(' "$CHAINFLOW_SOURCE/lib/$layer"/*.c ||
        fail "$layer/ touches files"
done
