#!/usr/bin/env bash
# Input that could be read in two ways, that nothing is read from, or that another program wrote.
. "$CHAINFLOW_SOURCE/tests/support/lib.sh"

printf '[model]\ncost = bpr\nalpha = 0\ncapacity = 1\n[links]\nfrom,to,time\n1,2,3\n2,3,4\n3,1,5\n' >m.cfm
printf 'from,to,amount\n1,3,10\n' >list.csv

# refused CAUSE CONTENT: as a second file of trips.
refused() {
    printf "$2" >given
    expect 2 chainflow solve m.cfm --demand list.csv --demand given
    holds stderr "$1"
}

# foreign NAME CONTENT: as trips, as a table of links and as the model.
foreign() {
    refused "$@"
    expect 2 chainflow check m.cfm --set links=given
    holds stderr "$1"
    expect 2 chainflow check given
    holds stderr "$1"
    holds stderr CSV
}

foreign MATSim '<?xml version="1.0"?>\n<!DOCTYPE network SYSTEM "network_v2.dtd">\n<network/>\n'
foreign MATSim '<population>\n<person id="1"/>\n</population>\n'
foreign SUMO '<?xml version="1.0"?>\n<net version="1.9">\n<edge id="a"/>\n</net>\n'
foreign SUMO '<data>\n<interval><tazRelation from="1" to="2" count="7"/></interval>\n</data>\n'
foreign Emme 'c Base year\nt matrices\na matrix=mf01\n 1 2:70\n'
foreign Emme 't nodes init\na* 1 0 0\n'
foreign Visum '$VISION\n$VERSION:VERSNR;FILETYPE\n'
foreign Visum '$OR;D2\n* From To\n7.00 8.00\n* Factor\n1.00\n1 2 70\n'
foreign Visum '$VMR\n* Mode\n1\n'
refused XML '<trips>\n<trip from="1" to="2" n="7"/>\n</trips>\n'
refused "nothing is read" '<NUMBER OF ZONES> 3\n~ 1 2 70\n'
refused "nothing is read" 'from,to,amount\n#1,2,70\n'
refused "nothing is read" '1,2,70\n2,3,5\nfrom,to,amount\n'
refused "nothing is read" 'from,to,amount\n1,2,\n2,3,\n'
refused "no header" '1,2,3\n2,3,1\n'
refused "no header" 'start,finish,n\n9,2,3\n2,3,1\n'
refused "could be '7' of the column 'volume', or '9' of 'trips'" 'from,to,volume,trips\n1,2,7,9\n'

# linked OBJECTIVE COLUMN CELL: from 1 to 3 in 2 minutes if the cell lets cars, or else in 9.
linked() {
    printf 'a_node;b_node;time;%s\n%s;2;%s\n1;3;9;\n' "$2" "$([ "$2" = dir ] && echo '3;1' || echo '1;3')" "$3" >links.csv
    expect 0 chainflow solve m.cfm --set links=links.csv --demand list.csv --json -q
    near "$(key objective)" "$1" 0
}
for code in 0 -1 -1.000 0,000 -1.00E+00 −1; do linked 20 dir $code; done
for code in 1 1.000 NB; do linked 90 dir $code && [ ! -s stderr ] || fail "$code is warned of"; done
linked 90 dir both && holds stderr "'both' in the column 'dir' is not 0, 1 or -1"
for modes in c wc 'c,t' car 'bus car'; do linked 20 modes "$modes"; done
for modes in w C truck coach bicycle camión; do linked 90 modes $modes; done
linked 20 modes cargo && holds stderr "'cargo' is read as a letter for each mode"
expect 0 chainflow solve m.cfm --set links=links.csv --demand list.csv --json --set csv_columns=allowed_uses:modes
near "$(key objective)" 90 0

# Rows above a header are not a title to pass over quietly, and movements must fit some links.
printf '1,2,70\nfrom,to,amount\n1,3,10\n' >late.csv
expect 0 chainflow solve m.cfm --demand late.csv -q
holds stderr "warning: late.csv:2: the header is here"
mkdir net
printf 'node_id\n1\n3\n' >net/node.csv
printf 'link_id,from_node_id,to_node_id,vdf_fftt,capacity\na,1,3,1,9\n' >net/link.csv
printf 'ib_link_id,ob_link_id\n1,2\n' >net/movement.csv
expect 2 chainflow solve net --demand list.csv
holds stderr "no movement can be read"

# A column that sounds as if it changed the answer is a warning, which -q leaves.
for column in retry Retry_Rate growth priority max_delay; do
    printf 'from,to,amount,%s,remark\n1,3,10,0.5,x\n' $column >more.csv
    expect 0 chainflow solve m.cfm --demand more.csv -q --json
    holds stderr "warning: more.csv:1: the column '$column' is unknown"
    [ "$(wc -l <stderr)" = 1 ] || fail "a remark is warned of"
    expect 0 chainflow solve m.cfm --demand more.csv -q --set ignore=$column
    [ ! -s stderr ] || fail "an ignored column is warned of"
done

# A second file adds to the first, or is refused or warned of.
printf 'param a; param b; var x >= a + b; minimize z: x;\n' >m.mod
printf 'param a := 1;\n' >a.dat
printf 'param b := 2;\n' >b.dat
expect 0 chainflow solve m.mod --data a.dat --data b.dat --json
near "$(key objective)" 3 0
expect 2 chainflow solve m.mod --data a.dat --data b.dat --data a.dat
cp list.csv other.csv
expect 2 chainflow solve m.cfm --set demands=list.csv --set Demands=other.csv
holds stderr "a table has one file"
expect 0 chainflow solve m.cfm --set demands=list.csv --set demands=list.csv -o first -o second
holds stderr "warning: -o is given twice"
expect 2 chainflow solve m.cfm --demand list.csv --warm-start first --warm-start second
holds stderr "takes one folder"
expect 0 chainflow solve m.cfm --set demands=list.csv --demand other.csv
holds stderr "take the place of"
