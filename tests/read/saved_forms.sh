#!/usr/bin/env bash
# Tables as people save them give the same result as the clean file, or a message that says why not.
. "$CHAINFLOW_SOURCE/tests/support/forms.sh"

sed 's/Mill/Mühle/g' "$models/town.cfm" >town.cfm
sed 's/Mill/Mühle/g' "$models/town-traffic.csv" >town-traffic.csv
begin chainflow solve town.cfm
any_text town.cfm
own_file town-traffic.csv
refused "the destination 'Centre' has a column already" town-traffic.csv sed '1s/Harbour/CENTRE/'
refused "town-traffic.csv:2: a row or column of the matrix has no heading" town-traffic.csv \
    sed '2s/^Centre//'

same town-traffic.csv sed '1s/^[^,]*/Sum of amount,to,,\nfrom/'
same town-traffic.csv sed '1s/^[^,]*\(.*\)/to\1\nfrom,,,,,,/'
same town-traffic.csv sed '1s/$/,All/; 2,$s/$/,99/; 2s/^Centre,[^,]*/Centre,NA/'
refused "'NA' in the column 'Harbour'" town-traffic.csv sed '2s/31.5/NA/'
refused "a matrix's corner cell" town-traffic.csv sed '1s/^[^,]*,//'
saved 0 town-traffic.csv sed '2s/,[^,]*,/,/'
holds stderr "town-traffic.csv:2: the row has 6 cells and the header 7"
holds stderr "town-traffic.csv:2: demand from a node to itself, here at 'Centre'"
saved 0 town-traffic.csv sed '1s/^[^,]*/CCS/'
holds stderr "set unit = ccs"
saved 0 town.cfm sed 's/,home/,tandem/'
holds stderr "no node has a 'home'"

printf '%s\n' id,circuits,name AB,12,Süd AT,9,Nord TB,8,West AC,5,Ost TC,7,See >circuits.csv
begin chainflow evaluate "$models/triangle.cfm" circuits.csv
with_named_columns circuits.csv
same circuits.csv sed 's/,12,/,12.0,/'
refused "circuits.csv:1: the column 'circuits' is repeated" circuits.csv sed '1s/name/Circuits/'
refused "circuits.csv:3: the cell in the column 'circuits' is empty" circuits.csv sed 's/,9,/,,/'
refused "circuits.csv:2: '1,200' in the column 'circuits' is ambiguous" circuits.csv sed 's/12/"1,200"/'
same circuits.csv sed '1s/^/# /'
same circuits.csv awk '{ print (NR == 1 ? "#" : NR) "," $0 }'
refused "circuits.csv:2: the link 'AB' joins 'A' and 'C' here" circuits.csv sed '1s/$/,from,to/; 2s/$/,A,C/'
saved 2 circuits.csv sed '2,3s/[^,]*$/"/'
holds stderr "circuits.csv:2: a quoted cell runs over what looks like another row"

# The short way from zone 1 to zone 2 passes through zone 3, which is closed.
mkdir roads
printf '%s\n' node_id,name,zone_id,x_coord,y_coord 1,Zürich,1,8.54,47.37 2,Genève,2,6.14,46.2 \
    3,Bern,3,7.45,46.95 11,Olten,,7.9,47.35 12,Sion,,6.63,46.52 >roads/node.csv
printf '%s\n' link_id,name,from_node_id,to_node_id,directed,length,free_speed,capacity,lanes,toll \
    1,Süd,1,11,true,12.5,100,1800,2, 2,Nord,11,3,true,6.25,80,1500,1, 3,Ost,3,12,false,9.75,100,2000,2, \
    4,West,12,2,true,4.5,120,1900,3, 5,Jura,11,12,true,22.1,60,1200,1, 6,See,11,12,true,25.1,70,1100,1,1 \
    >roads/link.csv
printf '%s\n' o_zone_id,d_zone_id,volume,name 1,2,2450,früh 1,3,1200, 3,2,830, >roads/demand.csv
printf '%s\n' dataset_name,long_length,speed Städte,km,kph >roads/config.csv
begin chainflow solve roads
for table in node link demand config; do with_named_columns roads/$table.csv; done
same roads/demand.csv sed '2,$s/^\([0-9]\),\([0-9]\),/\1.0,\2.0,/'
same roads/link.csv sed 's/true/TRUE/; s/false/0/; s/,$/,NA/'
for none in NA NULL 0 -1; do same roads/node.csv sed "s/,,/,$none,/"; done
same roads/node.csv sed '$s/,,/,0,/'
saved 0 roads/link.csv sed '1s/$/,allowed_us/; $a 7,Weg,1,2,true,1,90,900,1,,"[\x27walking\x27, \x27tram\x27]"'
holds got/links.csv "7,1,2,0,"
refused "link.csv:2: '1,800' in the column 'capacity' is ambiguous" roads/link.csv \
    sed 's/\.[0-9]*,/,/; s/Süd/"4711,4712"/; s/1800/"1,800"/'
same roads/config.csv sed 's/,km,/,Kilometres,/'
refused "config.csv:2: the unit 'leagues' in the column 'long_length' is unknown" roads/config.csv \
    sed 's/,km,/,leagues,/'
same roads/link.csv sed '1s/toll/Lanes/'
refused "link.csv:2: the column 'lanes' is repeated" roads/link.csv sed '1s/toll/Lanes/; 2s/$/7/'
refused "link.csv:8: the cell in the column 'from_node_id' is empty" roads/link.csv sed '$a Total,,,,,80.2'
saved 0 roads/link.csv sed 's/^6,/#6,/'
holds stderr "link.csv:7: 1 row(s), this the first, start with #"

saved 0 roads/demand.csv sed '3p'
holds stderr "demand.csv:4: 1 row(s), this the first, repeat an earlier row's pair"

grouped() { sed "s/,/;/g; s/;\([12]\)\([0-9][0-9]0\);/;\1$1\2;/"; }
same roads/demand.csv grouped ' '
refused "demand.csv:2: '2,450' in the column 'volume' is ambiguous" roads/demand.csv grouped ,
saved 0 roads/demand.csv grouped .
holds stderr "demand.csv:2: '2.450' in the column 'volume' is read as a decimal"
saved 0 roads/demand.csv sed 's/,/\t/g; s/2450/2.450/; s/früh/3.1/'
holds stderr "demand.csv:2: '2.450' in the column 'volume' is read as a decimal"
begin chainflow solve roads --set decimal=point
same roads/demand.csv grouped ,
begin chainflow solve roads --set decimal=comma
same roads/demand.csv grouped .
saved 0 roads/demand.csv sed 's/2450/2.450/; s/830/830.5/'
holds stderr "this table has decimal points, so the setting decimal is not applied to '2.450'"
begin chainflow solve town.cfm --set decimal=comma
refused "demand_scale is '1.100', which could be" town.cfm sed 's/^loss.*/&\ndemand_scale = 1.100/'

begin chainflow solve roads
mv roads/link.csv roads/Link.CSV
same roads/Link.CSV continental
rm roads/demand.csv
expect 2 chainflow check roads
holds stderr "name the trips with --demand"
printf 'PK\3\4' >book.xlsx
expect 2 chainflow check book.xlsx
holds stderr "save each table as CSV"
