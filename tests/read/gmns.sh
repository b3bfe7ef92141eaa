#!/usr/bin/env bash
# What check lists for a GMNS folder, and its tables in the forms that a spreadsheet saves. The
# right flows are in tests/cases.
. "$CHAINFLOW_SOURCE/tests/support/lib.sh"

# unpack SEED TABLE...: a folder of a fuzzer's seed, whose parts have form feeds between them.
unpack() {
    local name=$1
    shift
    mkdir "$name"
    awk -v RS='\f' -v names="$*" -v folder="$name" 'BEGIN { split(names, tables, " ") }
        $0 != "" { printf "%s", $0 >folder "/" tables[++count] ".csv" }' \
        "$CHAINFLOW_SOURCE/tests/seeds/gmns.$name"
}
unpack tables node link demand config use_definition use_group movement movement_tod segment \
    segment_tod link_tod time_set_definitions lane segment_lane lane_tod segment_lane_tod
unpack taplite node link demand config settings mode_type movement
unpack sections node link demand config settings

# listed TREATMENT TEXT: what check has printed under that heading holds the text.
listed() {
    awk -v heading="$1" '/^[a-z]/ { is_it = index($0, heading) == 1 } is_it' stdout | tr -s ' \n' ' ' >part
    holds part "$2"
}

echo signal_id >tables/signal_controller.csv
sed -i '1s/$/,grade/' tables/link.csv
expect 0 chainflow check tables --set ignore=link_tod.csv,segment.free_speed
listed applied "penalty (seconds)"
listed applied "long_length (km)"
listed applied use_group.csv
listed ignored link_tod.csv
listed ignored segment.free_speed
listed "passed over" grade
listed "passed over" "signal_controller.csv (no delay function uses signals)"
expect 0 chainflow check tables --set ignore=geometry.csv
holds stderr "ignore = geometry.csv has no effect"

# A refusal gives the setting that goes on, and keeps what is ignored already.
sed -i '1s/$/,capacity/; 2s/$/,300/' tables/movement.csv
expect 2 chainflow check tables --set ignore=toll
holds stderr "set ignore = toll,movement.capacity"
expect 0 chainflow check tables --set ignore=toll,movement.capacity
sed -i '2s/,300$//' tables/movement.csv

# With SEPARATOR between the cells, and a decimal comma if MARK is one.
recast() {
    awk -v separator="$1" -v mark="$2" '{
        line = ""
        for (rest = $0 ","; match(rest, /^("[^"]*"|[^,]*),/); rest = substr(rest, RLENGTH + 1)) {
            cell = substr(rest, 1, RLENGTH - 1)
            if (cell ~ /^[0-9]+\.[0-9]+$/) sub(/\./, mark, cell)
            if (cell ~ /;/) cell = "\"" cell "\""
            line = line (NR == 1 ? toupper(cell) : cell) separator
        }
        printf "%s\r\n", line
    }'
}
semicolons() { printf '\xef\xbb\xbf' && recast ';' ,; }
unicode_text() { recast '\t' . | iconv -f UTF-8 -t UTF-16; }
titled() { printf 'Network of 2030\n\n' && cat && printf ',,\n'; }

for folder in tables taplite sections; do
    expect 0 chainflow solve $folder -o clean
    for form in semicolons unicode_text titled; do
        rm -rf saved && mkdir saved
        for file in $folder/*; do $form <"$file" >"saved/${file##*/}"; done
        expect 0 chainflow solve saved -o got
        cmp -s clean/links.csv got/links.csv || fail "$folder differs as $form"
    done
done
