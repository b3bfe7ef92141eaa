#!/usr/bin/env bash
# Demand files that add up, for every network format, and the tables that settings attach.
. "$CHAINFLOW_SOURCE/tests/support/lib.sh"

# solves_to OBJECTIVE ARGUMENT...
solves_to() {
    expect 0 chainflow solve "${@:2}" --gap 1e-12 --json
    near "$(key objective)" "$1" 1e-9
}

# refused TEXT ARGUMENT...
refused() {
    expect 2 chainflow check "${@:2}"
    holds stderr "$1"
}

# Two roads from 1 to 2 take 10 + x and 15 + y/2, so 20 trips cost 325. Zone 3 has no trips.
printf '%s\n' '<NUMBER OF ZONES> 3' '<END OF METADATA>' '3 1 1 0 1 0 1 0 0 ;' \
    '1 2 1 0 10 0.1 1 0 0 ;' '1 2 30 2 15 1 1 0 0 ;' '2 4 1 0 1 0 1 0 0 ;' >net.tntp
printf '%s\n' '[model]' 'cost = bpr' 'beta = 1' '[links]' id,from,to,time,capacity,alpha \
    a,1,2,10,1,0.1 b,1,2,15,30,1 >net.cfm
mkdir gmns
printf 'node_id,zone_id\n30,3\n10,1\n20,2\n40,0\n' >gmns/node.csv
printf '%s\n' link_id,from_node_id,to_node_id,directed,vdf_fftt,capacity,lanes,vdf_alpha,vdf_beta \
    1,30,10,1,1,1,1,0,1 2,10,20,1,10,1,1,0.1,1 3,10,20,1,15,30,1,1,1 4,20,40,1,1,1,1,0,1 >gmns/link.csv
printf 'O,D,Ton\n1,2,4\n2,1,\n' >list.csv
printf ',1,2,Remarks\n1,0,6,counted in May\n2,0,0\n' >matrix.csv
printf 'Origin 1\n2 : 10;\n' >ten.tntp
printf '<DEMAND MULTIPLIER> 2\nOrigin 1\n2 : 5;\n' | gzip >doubled.tntp.gz
for model in net.tntp net.cfm gmns; do
    solves_to 325 $model --demand doubled.tntp.gz --demand list.csv --demand matrix.csv \
        -o out --write-demands
    holds stderr "list.csv:3: 1 row(s), this the first, have an empty amount"
    holds stderr "the column 'Remarks' is taken as remarks"
    [ "$(grep -c '^[12]0*-' out/demands.csv)" -le 2 ] || fail "the tables of $model did not add up"
    solves_to 325 $model --set 'demands=ten.tntp|ten.tntp'
done
printf '2 1 1\n1 2 3 100\n1 2 7\n' >planar
solves_to 30 planar --cost linear --demand list.csv --demand matrix.csv
holds stderr "take the place of the model's own amounts"

cp ten.tntp 'rate=2#a.tntp'
cp ten.tntp 'b|c.tntp'
solves_to 325 net.tntp --demand 'rate=2#a.tntp' --demand 'b|c.tntp'
solves_to 325 net.cfm --demand <(cat ten.tntp) --demand ten.tntp
refused "ten.tntp: #am picks a matrix of an OMX file" net.cfm --demand ten.tntp#am
refused "absent.csv: cannot open" net.cfm --demand ten.tntp --demand absent.csv
printf 'from,to,amount\n1,2,-4\n' >bad.csv
refused "bad.csv:2: the amount from '1' to '2' must be" net.cfm --demand ten.tntp --demand bad.csv
for word in NaN NA; do
    printf 'o_zone_id,d_zone_id,volume\n1,2,%s\n' $word >bad.csv
    refused "bad.csv:2: '$word' in the column 'volume' is not a number" gmns --demand bad.csv
done
printf ',1,2,5\n1,0,6,3\n' >bad.csv
refused "bad.csv:1: the model has no node '5'" net.cfm --demand bad.csv

# A model's own demands keep their routes: all 20 take the first road.
printf '[demands]\nid,from,to,amount\nwork,1,2,3\n[routes]\ndemand,links\nwork,a\n' |
    cat net.cfm - >routed.cfm
solves_to 400 routed.cfm --demand ten.tntp --demand ten.tntp

# 10 cars and 4 trucks of 2.5 pce are the same 20.
printf 'id,pce\ncar,1\ntruck,2.5\n' >classes.csv
printf 'o,d,mode,trips\n1,2,truck,4\n1,2,car,6\n' >mixed.csv
for model in net.tntp net.cfm gmns; do
    solves_to 325 $model --set classes=classes.csv --demand car=ten.tntp --demand Truck=list.csv
    solves_to 325 $model --set classes=classes.csv --demand mixed.csv --demand list.csv
    ! grep -q repeat stderr || fail "two classes were taken for a repeated pair"
    refused "no class 'bus'; it has car, truck" $model --set classes=classes.csv --demand bus=list.csv
    [ $model = gmns ] || refused "no class 'car'; list the classes" $model --demand car=list.csv
done
refused "mixed.csv:2: this row is of the class 'truck'" net.cfm --set classes=classes.csv \
    --demand car=mixed.csv

# The factor in a class's trips is its own. At 100 for each unit of length the trucks keep to the
# first road, and the cars fill the second to the same time.
printf '<DISTANCE FACTOR> 100\nOrigin 1\n2 : 4;\n' >far.tntp
expect 0 chainflow convert net.tntp classes.cfm --set classes=classes.csv --demand truck=far.tntp \
    --demand car=ten.tntp
holds classes.cfm "truck,2.5,100"
solves_to 325 classes.cfm

# From zone 3, the turn onto the first road is banned.
printf 'from_link,to_link,penalty\n1,2,inf\n' >turns.csv
for model in net.tntp gmns; do
    expect 0 chainflow skim $model --skim time --set turns=turns.csv -o skims
    [ "$(tr '\n' ' ' <skims/skims.csv)" = "class,from,to,time ,1,1,0 ,1,2,10 ,1,3, \
,2,1, ,2,2,0 ,2,3, ,3,1,1 ,3,2,16 ,3,3,0 " ] || fail "the skims of $model are $(cat skims/skims.csv)"
    refused "with --demand" $model
    refused "cannot take its links from another file" $model --set links=turns.csv
done

printf 'id,formula\nramp,time * (1 + flow / capacity)\n' >functions.csv
expect 0 chainflow convert net.tntp all.cfm --demand ten.tntp --set functions=functions.csv \
    --set turns=turns.csv
holds all.cfm "ramp,time * (1 + flow / capacity)"
holds all.cfm "1,2,inf"
