#!/usr/bin/env bash
# Gzipped input: the same answers as from plain files, companions, damage and the limits.
. "$CHAINFLOW_SOURCE/tests/support/lib.sh"

# seed NAME FILE...: the parts of a fuzzer's seed, which form feeds separate.
seed() {
    local name=$1 part=0 file
    for file in "${@:2}"; do
        part=$((part + 1))
        awk -v RS='\f' -v ORS= "NR == $part" "$CHAINFLOW_SOURCE/tests/seeds/$name" >"$file"
    done
}

# remember COMMAND...; same COMMAND...: the second run must have the first one's objective.
remember() {
    expect 0 chainflow "$@" --json
    wanted=$(key objective)
}
same() {
    expect 0 chainflow "$@" --json
    near "$(key objective)" "$wanted" 0
}

refused() {
    expect 2 capped chainflow check "$1"
    holds stderr "$1$2"
}

cp "$models"/{triangle.cfm,blend.lp} .
seed sndlib.small net.txt
seed sndlib-xml.small net.xml
seed planar.small planar
printf 'NAME a\nROWS\n N c\n G r\nCOLUMNS\n x c 2 r 1\nRHS\n b r 3\nENDATA\n' >a.mps
half=(--set demand_scale=0.5)
for model in triangle.cfm blend.lp net.txt net.xml planar a.mps; do
    remember solve $model "${half[@]}"
    gzip $model
    same solve $model.gz "${half[@]}"
    mv $model.gz $model
    same solve $model "${half[@]}"
    same solve <(cat $model) "${half[@]}"
done
echo 'param p; var x >= p; minimize cost: x; s.t. most: x <= 9;' | gzip >a.mod.gz
echo 'data; param p := 4; end;' | gzip >a.dat.gz
wanted=4 same solve a.mod.gz --data a.dat.gz

cp "$models"/city_*.tntp .
remember solve city_net.tntp
gzip city_trips.tntp city_node.tntp
same solve city_net.tntp
gzip city_net.tntp
same solve city_net.tntp.gz -o city --report
[ -e city/links.geojson ] || fail "the node file was not read"
gunzip city_trips.tntp.gz
same solve city_net.tntp.gz
printf 'Origin 1\n2 : 1;\n' | gzip >city_trips.tntp.gz
same solve city_net.tntp.gz
holds stderr "warning: city_trips.tntp: this file is read, and not city_trips.tntp.gz"
expect 0 chainflow solve city_net.tntp.gz --demand city_trips.tntp.gz --json
near "$(key demand_read)" 1 0

mkdir gmns
seed gmns.small gmns/{node,LINK,demand,config}.csv
remember solve gmns
gzip gmns/*
same solve gmns
gunzip -c gmns/config.csv.gz >gmns/config.csv
echo nonsense | gzip >gmns/config.csv.gz
same solve gmns
[ "$(grep -c 'and not gmns/config.csv.gz' stderr)" = 1 ] || fail "there is not one warning"

cp "$models"/town{.cfm,-traffic.csv} .
remember solve town.cfm
same solve town.cfm --set demands=town-traffic.csv.gz
gzip town-traffic.csv
same solve town.cfm -o town
echo nonsense >town-traffic.csv
same solve town.cfm --set demands=town-traffic.csv.gz
expect 2 chainflow solve town.cfm
holds stderr "and not town-traffic.csv.gz"
rm town-traffic.csv
expect 2 chainflow solve town.cfm --set demands=absent.csv
holds stderr "absent.csv: cannot open"

gzip town/*
expect 0 chainflow verify town.cfm town
expect 0 chainflow solve town.cfm --warm-start town --json
near "$(key iterations)" 0 0
printf 'id,circuits\nAB,12\nAT,9\nTB,8\nAC,5\nTC,7\n' >circuits.csv
expect 0 chainflow evaluate triangle.cfm circuits.csv -o plain
gzip circuits.csv
expect 0 chainflow evaluate triangle.cfm circuits.csv.gz -o packed
cmp plain/demands.csv packed/demands.csv || fail "the gzipped circuits give other losses"

# A gzipped table that an earlier run left is not the later run's.
expect 0 chainflow solve city_net.tntp.gz -o twice --write-routes
gzip twice/*.csv
expect 0 chainflow verify city_net.tntp.gz twice
! grep -q 'no routes.csv' stderr || fail "the gzipped routes were not read"
expect 0 chainflow solve city_net.tntp.gz -o twice --set demand_scale=1.1
expect 0 chainflow verify city_net.tntp.gz twice --set demand_scale=1.1
holds stderr "there is no routes.csv"

remember solve city_net.tntp.gz -o warm
gzip warm/restart.bin
expect 0 chainflow solve city_net.tntp.gz --warm-start warm -o warmed
near "$(sed -n 2p warmed/convergence.csv | cut -d, -f3)" "$wanted" 1e-12
echo nonsense >warm/restart.bin
expect 2 chainflow solve city_net.tntp.gz --warm-start warm
holds stderr "warning: warm/restart.bin: this file is read, and not warm/restart.bin.gz"

# Writing X beside the input X.gz would make the next run read X in its place.
mkdir beside
cp town-traffic.csv.gz beside/demands.csv.gz
expect 2 chainflow solve town.cfm --set demands=beside/demands.csv -o beside
holds stderr "beside/demands.csv: this file would be read in place of the gzipped input"
[ ! -e beside/demands.csv ] || fail "the gzipped input was hidden"

model=$models/metro.cfm
remember solve "$model"
{
    head -c 1001 "$model" | gzip
    gzip </dev/null
    tail -c +1002 "$model" | gzip
    head -c 100000 /dev/zero
} >members.gz
same solve members.gz
{
    yes "#$(printf '%999s' '')" | head -n 70000
    cat "$model"
} | gzip -1 >padded.gz
same solve padded.gz

gzip <"$model" >whole.gz
for size in 2 10 500 -9 -1; do
    head -c $size whole.gz >short.gz
    refused short.gz ": the gzipped file is cut short"
done
{ head -c -8 whole.gz && printf 'XXXX' && tail -c 4 whole.gz; } >altered.gz
refused altered.gz ": the gzipped file is damaged: incorrect data check"
cat whole.gz "$model" >followed.gz
refused followed.gz ": the gzipped file is damaged: something else follows its end"
gzip <whole.gz >twice.gz
refused twice.gz ": the file is gzipped twice"
tar -czf folder.tgz gmns
refused folder.tgz ": this is a tar archive"
printf '\x28\xb5\x2f\xfd....' >model.zst
refused model.zst ": the file is compressed, but not by gzip"

# bomb TEXT: a file that unpacks to 4 GB of the text, where _ stands for a line end.
bomb() {
    yes "$1" | tr -d '\n' | head -c 4000000 | tr _ '\n' | gzip >member.gz
    cat $(yes member.gz | head -n 1000) >bomb.gz
}
bomb x
refused bomb.gz ":1: the line is longer than the limit"
bomb _
refused bomb.gz ":50000002: the file is longer than the limit"
bomb "$(printf '%9999s_' '')"
refused bomb.gz ": the file, unpacked, is larger than the limit"
