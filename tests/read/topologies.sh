#!/usr/bin/env bash
# GraphML, node-link JSON and REPETITA files: what each part becomes, and what is refused.
. "$CHAINFLOW_SOURCE/tests/support/lib.sh"
seeds=$CHAINFLOW_SOURCE/tests/seeds

# Each takes a sed script for the file that `base` names, and then options.
run() {
    sed "$2" "$base" >"edited.${base#*.}"
    expect "$1" chainflow convert "edited.${base#*.}" out.cfm "${usual[@]}" "${@:3}"
}
has_row() {
    run 0 "${@:2}"
    grep -qxF -- "$1" out.cfm || fail "no row '$1' in: $(cat out.cfm)"
}
refused() {
    run 2 "${@:2}"
    holds stderr "$1"
}
# section NAME ROW...: all of that table of out.cfm.
section() {
    diff <(sed -n "/^\[$1\]/,/^$/p" out.cfm | sed '1d;/^$/d') <(printf '%s\n' "${@:2}") ||
        fail "the $1 differ"
}
repeat() { printf "$1%.0s" $(seq "$2"); }

base=net.graphml usual=(--set demand_model=uniform)
cp "$seeds/graphml.small" $base
has_row 'cost = utilisation' ''
section nodes id,home,x,y A,,1.5,-2 B,,, C,,,
section links id,from,to,capacity,metric,two_way,reverse_of A-B,A,B,4,7,0, A-B:ba,B,A,4,7,0,A-B \
    'A-B#2,A,B,10,,0,' 'A-B#2:ba,B,A,10,,0,A-B#2' B-C,B,C,10,,0, C-A,C,A,20,,0, C-A:ba,A,C,20,,0,C-A
holds stderr "edited.graphml:18: 1 edge(s), this the first, lead from a node to itself"
cp out.cfm wanted.cfm
for change in 's/$/\r/' 's/<\(\/\?\)\(graphml\|graph\|node\|edge\|key\|data\)\b/<\1g:\2/g' \
    's/<!-- A/<!-- <network> matsim/' 's/LinkSpeedRaw/Capacity/' "s/>Test</>$(repeat x 2000)</" \
    "s/B &amp;.*<\/b>/$(repeat x 2000)/" 's/>4</>\n 4.000 </' '1d'; do
    run 0 "$change"
    cmp out.cfm wanted.cfm || fail "'${change:0:50}' changes the model"
done
has_row A-B,A,B,4,7,1 '' --set undirected=shared
has_row A-B,A,B,4,0, '' --set ignore=weight
has_row A-B,A,B,7,0, 's/LinkSpeedRaw/other/; s/"weight"/"mbps"/' --set capacity=1 \
    --set csv_columns=capacity:mbps
has_row NA,,1.5,-2 's/"A"/"NA"/g'
has_row A/1-B,A\|1,B,4,7,0, 's/"A"/"A|1"/g'
has_row A,,,-2 's/>1.5</>east</'
holds stderr "edited.graphml:12: 'east' in the column 'Longitude' is not a number"
has_row e14:ba,B,A,4,7,0,e14 "$(for n in {14..18}; do echo "${n}s/<edge/& id=\"e$n\"/"; done)"
has_row A-B,A,B,4,7,0, 's/<edge/& id="0"/'

# Kleinrock's cost of 3 each way is 3/(4-3) twice; a shared capacity could not hold that.
printf 'from,to,amount\nA,B,3\nB,A,3\n' >trips.csv
sed '15,17d' $base >one.graphml
expect 0 chainflow solve one.graphml --demand trips.csv --cost kleinrock --json -o flows
near "$(key objective)" 6 1e-12
holds flows/links.csv flow_ab,flow_ba
expect 3 chainflow solve one.graphml --demand trips.csv --cost kleinrock --set undirected=shared
expect 2 chainflow solve one.graphml
holds stderr "give a file of them with --demand, or set demand_model = uniform or gravity"

no_default='s/<default>10<.default>//'
refused "edited.graphml:15: link 'A-B#2' has no capacity" "$no_default"
has_row 'capacity = 9' "$no_default" --set capacity=9
holds out.cfm A-B,A,B,4,7,0,
refused ":14: the capacity of link 'A-B' is -4" 's/>4</>-4</'
refused ":14: link 'A-B' has no capacity" 's/>4</>NaN</'
refused ":14: '4 G' in the column 'LinkSpeedRaw' is not a number; correct it (the edge from 'A' to 'B')" \
    's/>4</>4 G</'
refused "'(markup)' in the column" 's/>4</><b>4<\/b>5</'
refused ":14: 'weight' is given twice" 's/key="c">4/key="w">4/'
refused ":14: no <key> before the graph has the id 'z'" 's/key="c">4/key="z">4/'
refused ":5: the key 'c' is repeated" 's/key id="w"/key id="c"/'
refused ":5: 'LinkSpeedRaw' has two defaults" '4{p;s/"c"/"d"/;s/10/11/}'
refused ":13: the node id 'A' is repeated (first on line 12)" 's/node id="B"/node id="A"/'
refused ":13: node 2 of the file has no id" 's/node id="B"/node/'
refused ":16: edge 3 of the file has no source" 's/source="B"//'
refused ":16: the edge from 'D' to 'C' has a source that is not among" 's/source="B"/source="D"/'
refused ":14: the edge is neither directed nor undirected" 's/edgedefault="undirected"//'
refused ":16: the edge is neither" 's/"true"/"maybe"/'
refused "the graph has no edges" '14,17d'
refused "two_way is set, but" '' --set two_way=false
refused "set ignore = two_way" 's/"weight"/"two-way"/'
refused ":14: the edge is undirected, and its attribute 'directed' is 'True'" \
    's/"weight"/"directed"/; s/>7</>True</'
has_row A-B,A,B,4,0, 's/"weight"/"directed"/; s/>7</>False</'
while read -r item script; do
    refused "set ignore = $item" "$script"
    run 0 "$script" --set ignore="$item"
    cmp <(grep -v ^ignore out.cfm) wanted.cfm || fail "ignore = $item changes the rest"
done <<'END'
hyperedges 18s|$|<hyperedge><endpoint node="A"/></hyperedge>|
nested_graphs 13s|<desc>|<graph><node id="inner"/></graph>&|
other_graphs 20s|$|<graph><node id="other"/></graph>|
locators 13s|<desc>|<locator href="elsewhere.graphml"/>&|
link 18s|$|<link source="A" target="C"/>|
END
refused ":2: the file declares entities" '2s/.*/<!DOCTYPE graphml [<!ENTITY a "4">]>/' --format graphml
refused ":2: the file declares entities" '2s/.*/<!DOCTYPE graphml [<!ENTITY a "4">]>/'
refused ":14: the entity &a; is not expanded" '2s/.*/<!DOCTYPE graphml SYSTEM "a.dtd">/; s/>4</>4\&a;</'
refused ":13: elements are nested deeper than the limit of 50" "s/<b>/$(repeat '<b>' 60)/"
refused "the XML is malformed" '$d'

base=net.json usual=()
cp "$seeds/node-link.small" $base
run 0 ''
section nodes id,home,x,y 0,,1.5,-2 b,,, '"(1, 2)",,,'
section links id,from,to,capacity,metric,two_way,reverse_of 0-b,0,b,4,7,0, 0-b:ba,b,0,4,7,0,0-b \
    b-0,b,0,10,,0, b-0:ba,0,b,10,,0,b-0 '"b-(1, 2)",b,"(1, 2)",20,,0,' \
    '"b-(1, 2):ba","(1, 2)",b,20,,0,"b-(1, 2)"'
section demands from,to,amount 0,b,6 '0,"(1, 2)",1.5'
holds stderr "edited.json:11: 1 edge(s)"
holds stderr "each demand goes only in the direction given"
cp out.cfm wanted.cfm
for change in 's/"edges"/"links"/' 's/"directed": false,//' 's/"multigraph": true,//' \
    's/"key": ., //' 's/"id": 0/&.0/' 's/"capacity"/"bandwidth"/' '1s/^/\xef\xbb\xbf /'; do
    run 0 "$change"
    cmp out.cfm wanted.cfm || fail "'$change' changes the model"
done
{ printf '{"padding": "%5000000s",' ''; sed '1s/{//' $base | tr -d '\n'; } | gzip >long.json.gz
expect 0 chainflow convert long.json.gz out.cfm
cmp out.cfm wanted.cfm || fail "one long line changes the model"
has_row b-0,b,0,10,,0 's/false/true/; s/"b": 6, "(1, 2)": 1.5/"b": 6/'
has_row 0-b,0,b,inf,7,0, 's/: 4,/: Infinity,/'
has_row 9007199254740993,,1.5,-2 's/\(id\|source\|target\)": 0/\1": 9007199254740993/g' \
    --set ignore=demands --set demand_model=uniform
printf 'from,to,amount:am,amount:pm\nb,0,1,2\n' >trips.csv
run 0 '' --demand trips.csv
section demands from,to,amount:am,amount:pm b,0,1,2
refused "and this has 2; remove the setting, or set ignore = demands" '' --set demand_model=gravity

refused ":9: link 'b-0' has no capacity" 's/"10"/null/'
refused ":9: link 'b-0' has no capacity" 's/"10"/NaN/'
refused ":9: the capacity of link 'b-0' is -inf" 's/"10"/-Infinity/'
refused ":9: '[...]' in the column 'capacity' is not a number" 's/"10"/[10, 20]/'
refused ":9: the edge from 'b' to '0' is there twice with one key" 's/"key": 1/"key": 0/'
refused ":9: the edge from 'b' to '0' is there twice, and" 's/true/false/'
has_row b-0,b,0,10,,0, 's/true/false/' --set ignore=multigraph
refused ":5: the node id '0' is repeated" 's/"id": "b"/"id": "0"/'
refused ":5: node 2 of the file has no id" 's/"id": "b"/"name": "b"/'
refused ":5: the node id 'xxxxx" "s/\"id\": \"b\"/\"id\": \"$(repeat x 1001)\"/"
refused ":8: the edge from '0' to 'B' has a target that is not" 's/"target": "b"/"target": "B"/'
refused "'directed' must be true or false" 's/false/"no"/'
refused "both 'links' and 'edges'" 's/"nodes"/"links": [], &/'
refused "item 3 of 'nodes' must be an object" 's/{"id": \[1, 2\]}/7/'
refused "this JSON is no node-link graph" 's/"edges"/"adjacency"/'
refused "the demand from '0' to 'c' has a destination that is not among" 's/"b": 6/"c": 6/'
refused "the demand from '0' to 'b' must be a number of 0 or more" 's/"b": 6/"b": -6/'
refused "the demand from '0' to 'b' must be a number" 's/"b": 6/"b": NaN/'
refused "set ignore = demands" 's/"demands": {.*}}}/"demands": [[0, "b", 6]]}/'
refused "'demands' is read only inside 'graph'" 's/"nodes"/"demands": {}, &/'
refused ":8: the JSON is malformed at column" 's/"weight"/"capacity"/'
refused ":5: values are nested deeper than the limit of 50" "s/NaN/$(repeat [ 60)/"

base=net.graph usual=(--demand net.demands)
tr '\f' '\0' <"$seeds/repetita.small" | sed -z 1q | tr -d '\0' >$base
tr '\f' '\0' <"$seeds/repetita.small" | sed -z 1d >net.demands
expect 0 chainflow convert $base out.cfm
section nodes id,home,x,y 0,,0,1.5 1,,1,1 2,,2,1
section links id,from,to,metric,capacity,two_way up,0,1,5,10,0 on,1,2,5,20,0 far,0,2,30,4,0
section demands from,to,amount 0,2,2 0,1,1 0,2,3
holds stderr "the demands are those of net.demands"
printf 'DEMANDS 1\r\nlabel\tsrc\tdest\tbw\r\nd 1 2 8\r\n' | gzip >late.demands.gz
expect 0 chainflow convert $base out.cfm --demand early=net.demands --demand late=late.demands.gz
section demands from,to,amount:early,amount:late 0,2,5,0 0,1,1,0 1,2,0,8
has_row 0-1,0,1,5,10,0 's/^on /up /'
refused ":7: NODES has 3 rows, and says 4" 's/NODES 3/NODES 4/'
refused ":5: more follows the 2 rows of NODES" 's/NODES 3/NODES 2/'
refused ":11: more follows the 2 rows of EDGES" 's/EDGES 3/EDGES 2/'
refused ":11: EDGES has 3 rows, and says 4" 's/EDGES 3/EDGES 4/'
refused "the file ends where EDGES should follow" '6,$d'
refused ":8: a line of at most 16 headings must follow EDGES, and start with 'label src dest'" 8d
refused ":3: the row has 4 words and the heading 3" 's/West/Far West/'
refused ":10: the edge from '1' to '3' has a target that is not" 's/on 1 2/on 1 3/'
refused ":9: the capacity of link 'up' is -10" 's/5 10 3/5 -10 3/'
expect 2 chainflow check net.demands
holds stderr "give the .graph file"
while IFS=: read -r script message; do
    sed "$script" net.demands >bad.demands
    expect 2 chainflow check $base --demand bad.demands
    holds stderr "bad.demands:$message"
done <<'END'
s/d1 0 1 1/d1 0 1 -1/:4: '-1' in the column 'bw' must be
s/d1 0 1/d1 0 7/:4: the model has no node '7'
s/DEMANDS 3/DEMANDS 2/:5: more follows the 2 rows of DEMANDS
2s/$/ priority/:2: REPETITA's demands have no column 'priority'
END

printf 'graph [\n  node [ id 0 ]\n]\n' >zoo.gml
printf '<?xml version="1.0"?>\n<gexf><graph><edges/></graph></gexf>\n' >net.gexf
for file in zoo.gml net.gexf; do
    expect 2 chainflow check $file
    holds stderr "write it as GraphML"
done
