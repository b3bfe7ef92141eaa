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
refused "no header" '1,2,3\n2,3,1\n'
refused "no header" 'start,finish,n\n9,2,3\n2,3,1\n'
refused "could be '7' of the column 'volume', or '9' of 'trips'" 'from,to,volume,trips\n1,2,7,9\n'

# A column that sounds as if it changed the answer is a warning, which -q leaves.
for column in retry Retry_Rate elasticity priority max_delay; do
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
