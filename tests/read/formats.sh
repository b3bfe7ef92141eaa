#!/usr/bin/env bash
# Each foreign format, on small networks whose answers are known, and convert.
. "$CHAINFLOW_SOURCE/tests/support/lib.sh"

# solves_to OBJECTIVE MODEL [OPTION ...]: before and after conversion, and the result verifies.
solves_to() {
    local objective=$1
    shift
    expect 0 chainflow solve "$@" --gap 1e-12 --json -o result --write-routes
    near "$(key objective)" "$objective" 1e-9
    expect 0 chainflow verify "$1" result "${@:2}"
    expect 0 chainflow convert "$1" converted.cfm "${@:2}"
    expect 0 chainflow solve converted.cfm --gap 1e-12 --json
    near "$(key objective)" "$objective" 1e-9
}

# refused CAUSE MODEL [OPTION ...]
refused() {
    expect 2 chainflow check "${@:2}"
    holds stderr "$1"
}

# Two parallel roads take 10 + x and 15 + y/2, so 20 trips split evenly, at a cost of 325. The way
# through zone 3 is free, but closed.
printf '%s\r\n' '<NUMBER OF LINKS> 9' '<FIRST THRU NODE> 4' '<ORIGINAL HEADER>~ a; b' \
    '<END OF METADATA> x' $'~\tinit\tterm\tcapacity\tlength\ttime\tb\tpower\tspeed\ttoll\ttype\t;' \
    $'\t1\t2\t1\t2\t10\t0.1\t1\t0\t100\t1\t;' $'\t1\t2\t30\t2\t15\t1\t1\t0\t100\t0.00000;' \
    '1 3 1 0 0 0 0 0 0 1' '3 2 1 0 0 0 0 0 0 1' $'\t2\t9000000000\t0\t0\t\t1\t4\t0\t0\t1\t;' >a_net.tntp
printf '%s\n' '<TOTAL OD FLOW> 25' '~ note' 'Origin 1' ' 1 : 5;  2:20' 'Origin 2' >a_trips.tntp
solves_to 325 a_net.tntp
near "$(key demand_intrazonal)" 5 0
solves_to 385 a_net.tntp --set toll_factor=0.02 --set distance_factor=0.5
expect 0 chainflow check a_net.tntp
holds stderr "the metadata says 9 links, but there are 5"
holds stderr "a_net.tntp:10: the time is empty"
refused "this is a trips file" a_trips.tntp --demand a_net.tntp
sed 's/toll/critical_speed/' a_net.tntp >b.tntp
refused "give one with --demand" b.tntp
solves_to 325 b.tntp --demand a_trips.tntp --set toll_factor=1
sed 's/^1 3 1 .* 1/&; 3 1 1 0 0 0 0 0 0 1;/' a_net.tntp >joined.tntp
refused "joined.tntp:8: '3 1 1 0 0 0 0 0 0 1;' follows the link's ';'" joined.tntp --demand a_trips.tntp
printf 'node,x,y\n1,0,0\n' >a_node.tntp
expect 0 chainflow check a_net.tntp
holds stderr "a_node.tntp: no line has a node, x and y"
rm a_node.tntp

# edited SCRIPT: the network as sed changes it, in E_Net.tntp.
edited() { sed "$1" a_net.tntp >E_Net.tntp; }
printf 'Origin\t1\n2 : 20;\n' >E_Trips.tntp
edited '5a ~\tcapacity doubled in 2020'
solves_to 365 E_Net.tntp --set toll_factor=0.02
edited '5s/\t/ /g; 5s/speed/Speed limit (km\/h)/'
solves_to 365 E_Net.tntp --set toll_factor=0.02
edited '5s/\t/ /g; 5s/toll/lanes/'
solves_to 325 E_Net.tntp --set toll_factor=0.02
edited '5s/capacity\tlength/length\tcapacity/'
refused "E_Net.tntp:5: the header's columns are out of order" E_Net.tntp
edited '6s/\t2\t10/\t\t10/'
refused "E_Net.tntp:6: the length is ''" E_Net.tntp
edited '7s/30/3 000/'
refused "E_Net.tntp:7: this line has 11 fields" E_Net.tntp
printf '<FIRST THRU NODE> 1\nOrigin 1\n2 : 20;\n' >open.tntp
refused "open.tntp:1: <FIRST THRU NODE> was 4 before" a_net.tntp --demand open.tntp
printf 'Origin,Destination,Trips\n1,2,20\n' >list.csv
solves_to 325 a_net.tntp --demand list.csv
printf 'a,b,c\n1,2,3\n3,2,20\n' >list.csv
refused "list.csv:1: the table has no header that chainflow knows" a_net.tntp --demand list.csv
printf 'Origin 1\n2 : nan;\n' >bad.tntp
refused "bad.tntp:2: '2 : nan;'" a_net.tntp --demand bad.tntp
printf 'Origin 2\n1 : 7;\n' >back.tntp
expect 3 chainflow solve a_net.tntp --demand back.tntp
holds stderr "2 to 1 (7)"
for cost in conical akcelik; do
    expect 0 chainflow solve "$models/city_net.tntp" --cost $cost -o city
done
[ ! -e city/routes.csv ] && [ ! -e city/demands.csv ] || fail "huge files were written unasked"
expect 0 chainflow verify "$models/city_net.tntp" city --cost akcelik
sed -i '70s/^\([^,]*,[^,]*,[^,]*\),[^,]*/\1,4321/' city/links.csv
expect 1 chainflow verify "$models/city_net.tntp" city --cost akcelik
holds stderr "not conserved"

# The same roads in GMNS: 10 km at 60 km/h, and two lanes of 15. Zone 7 has two nodes.
mkdir gmns
printf 'node_id,zone_id,x_coord,y_coord\n1,7,0,0\n2,8,1,0\n3,7,0,1\n' >gmns/node.csv
printf '%s\n' 'link_id,from_node_id,to_node_id,directed,length,free_speed,capacity,lanes,vdf_alpha,vdf_beta,allowed_uses,geometry' \
    'a 1,1,2,true,10,60,1,1,0.1,1,auto,"LINESTRING (0 0, 1 0)"' 'b,2,3,false,15,60,15,2,1,1,,' \
    'path,1,2,true,1,60,99,1,0,1,"walk,bike",' >gmns/link.csv
printf 'long_length,speed\nkm,kph\n' >gmns/config.csv
printf 'o_zone_id,d_zone_id,volume\n7,8,20\n' >gmns/demand.csv
solves_to 325 gmns
printf ';7;8\n7;0;20,0\n8;0;0\n' >matrix.csv
solves_to 325 gmns --demand matrix.csv
expect 0 chainflow solve gmns --cost kleinrock
printf 'o_zone_id,d_zone_id,volume\n7,9,20\n' >gmns/demand.csv
refused "demand.csv:2: no node has the zone_id '9'" gmns

# Capacities of 16 and 9 carry 18 with 4 and 3 to spare, so the delay is 12/4 + 6/3.
cat >net.txt <<'END'
?SNDlib native format; type: network; version: 1.0
META (
  origin = made (by us)
)
NODES ( a.x ( 0 0 ) b ( 1 1 ) )
LINKS (
  L1 ( a.x b ) 16 0 0 0 ( )  # installed
  L2 ( a.x b ) 0 0 0 0 ( 4 1 9 2 )
)
DEMANDS ( D ( b a.x ) 1 18 UNLIMITED )
ADMISSIBLE_PATHS ( D ( P0 ( L1 ) P1 ( L2 ) ) )
END
solves_to 5 net.txt
sed '1i # saved by hand
2,4c META ( origin = us )' net.txt >brief.txt
solves_to 5 brief.txt
expect 3 chainflow solve net.txt --set capacity=9
cat >net.xml <<'END'
<?xml version="1.0" encoding="ISO-8859-1"?>
<network><networkStructure><nodes><node id="a"/><node id="b"/></nodes><links>
<link id="L1"><source>a</source><target>b</target>
<preInstalledModule><capacity>16</capacity></preInstalledModule></link>
<link id="L2"><source>a</source><target>b</target>
<additionalModules><addModule><capacity>9</capacity><cost>2</cost></addModule></additionalModules></link>
</links></networkStructure><demands>
<demand id="D"><source>b</source><target>a</target><demandValue> 18 </demandValue></demand>
</demands></network>
END
solves_to 5 net.xml
head -n 4 net.xml >cut.xml
refused "cut.xml:5: the XML is malformed" cut.xml
head -n 7 net.txt >cut.txt
refused "cut.txt:7: the file ends" cut.txt

printf '2\n2\n1\n1 2 3 16\n1 2 1 9\n1 2 18\n' >planar
solves_to 5 planar
solves_to 36 planar --cost linear
holds result/links.csv "2,1,2,9,1,2"
sed '2s/.*/900000000000/' planar >boastful
refused "boastful:6: " boastful

solves_to 630 "$models/blend.lp"
expect 0 chainflow check "$models/blend.lp"
holds stderr "found 2 block(s) over 6 variable(s), 0 variable(s) in no block, 2 coupling row(s)"
cat >model.mod <<'END'
# The most of 3x + 2y + 1 is 11, at x = 2 and y = 2.
param room;
var x >= 0, <= 2;
var y >= 0;
maximize gain: 3 * x + 2 * y + 1;
s.t. space: x + y <= room;
solve;
printf "never" > "written";
END
printf 'data; param room := 4; end;\n' >model.dat
solves_to 11 model.mod --data model.dat
sed '/^solve/d' model.mod >script.mod
refused "script.mod:7: this statement would read or write other files" script.mod --data model.dat
[ ! -e written ] || fail "a MathProg model wrote a file"
printf '%s\n' 'NAME test' ROWS ' N cost' ' E sum' COLUMNS ' x cost 1 sum 1' ' y cost 2 sum 1' RHS \
    ' rhs sum 3' BOUNDS ' UP b x 1' ENDATA >model.mps
solves_to 5 model.mps
sed '1i *SENSE:Maximize' model.mps >most.mps
solves_to 6 most.mps
sed '1a OBJSENSE\n    MAX' model.mps >most.mps
solves_to 6 most.mps
solves_to 13 most.mps --set objective_scale=2 --set objective_offset=1
sed 's/rhs sum 3/& cost 10/' model.mps >constant.mps
solves_to -5 constant.mps --set objective_offset=-20
expect 0 chainflow check constant.mps
holds stderr "for that set objective_offset = -20"
sed '$a QUADOBJ' model.mps >longer.mps
refused "longer.mps:13: text follows ENDATA" longer.mps
refused "--data is for MathProg" model.mps --data model.dat
printf 'max\n x\nst\n c: x <= 40\nbounds\n x <= 2\n x <= 30\nend\n' >twice.lp
expect 0 chainflow check twice.lp
holds stderr "warning: twice.lp:7: upper bound of variable 'x' redefined"
head -n 4 twice.lp >cut.lp
refused "is it cut short?" cut.lp
sed 's/y cost 2 sum/y cost 2 sun/' model.mps >bad.mps
refused "bad.mps:7: " bad.mps
printf 'min\n x\nst\n c: x >= 0.5\ngeneral\n x\nend\n' >whole.lp
refused "integers = relax" whole.lp
solves_to 0.5 whole.lp --set integers=relax

expect 2 chainflow convert converted.cfm converted.cfm
holds stderr "part of the input"
