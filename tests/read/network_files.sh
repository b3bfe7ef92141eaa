#!/usr/bin/env bash
# SNDlib, TNTP and planar files, field by field. The objectives are worked out by hand.
. "$CHAINFLOW_SOURCE/tests/support/lib.sh"

# Each takes a sed script for the file that `base` names, and then options.
run() {
    sed "$3" "$base" >"edited_$base"
    expect "$1" chainflow "$2" "edited_$base" "${@:4}"
}
gives() {
    run 0 solve "${@:2}" --gap 1e-12 --json
    near "$(key objective)" "$1" 1e-9
}
refused() {
    run 2 check "${@:2}"
    holds stderr "$1"
}

# Five units cost 9 each on the direct link, and 2 each by way of C.
base=net.txt
cat >$base <<'END'
?SNDlib native format; type: network; version: 1.0
META ( unit = MBITPERSEC )# (short
NODES (
 A ( 0 0 ) () ()
 B ( 1 0 )# no blank
 C
)
LINKS (
 L1 ( A B ) 100 0 9 7 ( )
 L2 ( A C ) 100 0 1 0 ( )
 L3 ( C B ) 100 0 1 0 ( )
)
DEMANDS (
 D ( A B ) 1 5 UNLIMITED#busy hour
)
ADMISSIBLE_PATHS ( D ( P ( L2 L3 ) Q ( L1 ) R ( L2 L3 ) ) )
END
linear=(--cost linear)
gives 10 '' "${linear[@]}"
gives 40 's/) 1 5/) 4 5/' "${linear[@]}"
gives 10 's/) 1 5/) 4 5/' "${linear[@]}" --set ignore=routing_unit
gives 45 's/UNLIMITED/1/' "${linear[@]}"
holds stderr "2 path(s) are longer"
gives 10 's/UNLIMITED/1/' "${linear[@]}" --set ignore=max_path_length
gives 45 's/[PR] ( L2 L3 )//g' "${linear[@]}"
gives 10 's/[PR] ( L2 L3 )//g' "${linear[@]}" --set ignore=admissible_paths
refused "net.txt:16: every path of the demand 'D' is longer" 's/UNLIMITED/1/; s/Q ( L1 )//'
refused "net.txt:14: the routing unit is 0" 's/) 1 5/) 0 5/'
refused "net.txt:4: the node has the design or option 'big'" 's/() ()/( big ) ()/'
gives 10 's/() ()/( big ) ()/' "${linear[@]}" --set ignore=node_options
refused "this is an SNDlib model file" 's/type: network/type: model/'
refused "set ignore = version" 's/version: 1.0/version: 2.0/'
run 0 check '' "${linear[@]}"
sed -n '/^passed over/,$p' stdout >passed
holds passed setup_cost
! grep -q routing_cost passed || fail "the routing cost is listed as passed over"

base=net.xml
link() {
    echo "<link id='$1'><source>$2</source><target>$3</target><routingCost>$4</routingCost></link>"
}
cat >$base <<END
<?xml version="1.0" encoding="ISO-8859-1"?>
<network version="1.0"><meta><link>a remark</link></meta><networkStructure>
<nodes><node id="A"/><node id="B"/><node id="C"/></nodes>
<links>$(link L1 A B 9)$(link L2 A C 1)$(link L3 C B 1)</links></networkStructure>
<demands><demand id="D"><source>A</source><target>B</target><demandValue>5</demandValue>
<admissiblePaths><admissiblePath><linkId>L2</linkId><linkId>L3</linkId></admissiblePath>
<admissiblePath><linkId>L1</linkId></admissiblePath></admissiblePaths><!-- more -->
</demand></demands></network>
END
gives 180 's|<!-- more -->|<maxPathLength>1</maxPathLength><routingUnit>4</routingUnit>|' "${linear[@]}"
gives 10 's|<!-- more -->|<maxPathLength>UNLIMITED</maxPathLength>|' "${linear[@]}"
refused "net.xml:7: the element <growth> is not part" 's|<!-- more -->|<growth>2</growth>|'
refused "this is an SNDlib solution file" 's|network\([ >]\)|solution\1|'
LC_ALL=C gives 10 's/8859-1/8859-2/; s/L2/\xa3\xf3d\xbc/g' "${linear[@]}" -o named
holds named/links.csv "Łódź,A,C,5"

# Ten trips take 1 each with a toll of 50, or 5 without.
base=net.tntp
printf 'Origin 1\n2 : 10;\n' >edited_trips.tntp
printf '%s\n' '<TOLL FACTOR> 1 ~ a minute' '<END OF METADATA>' '~ above' \
    $'~\tinit_node\tterm_node\tcapacity\tlength\tfree_flow_time\tb\tpower\tspeed\ttoll\t;' '~ below' \
    '1 2 9 1 1 0 4 0 50;' '1 2 9 1 5 0 4 0 0;' >$base
for remark in 'capacity in veh/h, length in km, time in minutes, power as in BPR' \
    'From the survey: power, time and length are guesses, capacity is not' \
    'from to capacity length time b power'; do
    gives 50 "s|above\\|below|$remark|"
done
gives 50 '4d; s|above|capacity in veh/h, length in km, time in minutes, power as in BPR|'
gives 50 '4c ~ Columns: from, to, cap, len, fft, B, power, free speed in km/h, toll (cents)'
gives 10 '4c ~ tail head capacity length time alpha beta speed number of lanes'
gives 50 's/\ttoll/\tlanes/' --set ignore=header
for disorder in 's/\tinit/\tid&/' 's/b\tpower/power\tb/' 's/\tlength/\tlanes&/'; do
    refused "net.tntp:4: the header's columns are out of order" "$disorder"
done
refused "but has no links" '6,7d'
gives 10 1d
holds stderr "the links have tolls, which do not count"
gives 10 '1d; s/50;/yes;/'
holds stderr "net.tntp:5: the toll is 'yes', which is not a number; no flow depends on that column"
refused "net.tntp:6: the toll is 'yes'" 's/50;/yes;/'
gives 50 '1d; s/^1 2 9 1 1/1 2 0 1 1/'
holds stderr "set ignore = zero_capacity"
gives 50 '1d; s/^1 2 9 1 1 0 4/1 2 0 1 1 1 0/'
gives 10 '1d; s/^1 2 9 1 1/1 2 0 1 1/' --set ignore=zero_capacity
refused "set ignore = capacity_factor" '1i <CAPACITY FACTOR> 2'
refused "<FIRST THRU NODE> is '1,000'" '1i <FIRST THRU NODE> 1,000'
shortcut='$a 1 3 9 1 1 0 4 0 0;\n3 2 9 1 1 0 4 0 0;'
gives 50 "1s/^/<first  through_node> 4\\n/; $shortcut"
gives 20 "1s/^/<FIRST THRU NODE> 4\\n/; $shortcut" --set ignore=first_thru_node
printf '1 0 0\n2 east 1\n' >edited_node.tntp
run 0 check '1i <AUTHOR> a survey'
holds stderr "edited_node.tntp:2: x or y is not a number"
holds stdout "toll_factor (1)"
sed -n '/^passed over/,$p' stdout >passed
holds passed author

base=planar
printf '1\n1\n1\n1 2 3 16\n1 2 8\n' >$base
run 0 check ''
holds stderr "the file says 1 nodes, but there are 2"
holds stdout "cost (not of this cost)"
