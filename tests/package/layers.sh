#!/usr/bin/env bash
# A folder of lib/ includes only those before it, no files include each other in a circle, and only
# the last three folders and base/ touch files.
. "$CHAINFLOW_SOURCE/tests/support/lib.sh"
layers="base teletraffic formula cost model result graph core problem flows method start solve loss design telephone read write api"

(cd "$CHAINFLOW_SOURCE/lib" && grep -r --include='*.[ch]' '^#include "' .) |
    sed 's|^\./\(.*\)\.[ch]:#include "\(.*\)\.h".*|\1 \2|' >includes
[ "$(wc -l <includes)" -gt 200 ] || fail "the includes were not found"
awk -v layers="$layers" 'BEGIN { for (n = split(layers, names, " "); n > 0; n--) rank[names[n]] = n }
    { split($1, from, "/"); split($2, to, "/") }
    !rank[from[1]] || !rank[to[1]] || rank[to[1]] > rank[from[1]] { print $1 " includes " $2; bad = 1 }
    END { exit bad }' includes || fail "a folder includes a later one"
expect 0 tsort includes

# Several readers share a header, so their calls are followed too.
(cd "$CHAINFLOW_SOURCE/lib/read" && find . -name '*.c' -exec awk '
    /^[a-z]/ && !/^static|^typedef/ && match($0, /cf_[a-z0-9_]+\(/) { home[substr($0, RSTART, RLENGTH)] = FILENAME }
    { for (rest = $0; match(rest, /cf_[a-z0-9_]+\(?/); rest = substr(rest, RSTART + RLENGTH))
          used[FILENAME " " substr(rest, RSTART, RLENGTH)] }
    END { for (use in used) { split(use, part, " "); sub(/\(?$/, "(", part[2])
          if (part[2] in home) print part[1], home[part[2]] } }' {} +) >calls
[ "$(sort -u calls | wc -l)" -gt 200 ] || fail "the calls were not found"
expect 0 tsort calls

for layer in $layers; do
    case $layer in base | read | write | api) continue ;; esac
    ! grep -nE '\b(fopen|open|access|stat|opendir)\(' "$CHAINFLOW_SOURCE/lib/$layer"/*.c ||
        fail "$layer/ touches files"
done
