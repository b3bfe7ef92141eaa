#!/usr/bin/env bash
# Classes, turns, functions and hourly traffic as spreadsheets save them; and columns that do no harm.
. "$CHAINFLOW_SOURCE/tests/support/forms.sh"

printf '%s\n' '[model]' cost=bpr {classes,functions,links,turns,demands} |
    sed '3,$s/.*/& = &.csv/' >region.cfm
printf '%s\n' id,pce,toll_factor,name car,1,0.05,Pkw 'heavy van,2.5,0.25,Lieferwägen' >classes.csv
printf '%s\n' id,name,formula 'ramp,Zubrücke,time * (1 + 0.5 * max(flow / capacity, 0.5 * flow / capacity)^2)' \
    >functions.csv
printf '%s\n' 'id,from,to,time,capacity,function,toll,toll:heavy van,allowed,two_way,name' \
    '1,A,B,4,1800,,20,6.5,,false,Süd' '2,B,C,1.5,900,ramp,,,car|heavy van,false,' \
    '3,A,C,9,900,,,,,true,' '4,A,C,7,500,,,,car,false,' '5,B,C,1,900,,,,,false,' \
    '6,A,C,1,900,,,,none,false,' >links.csv
printf '%s\n' from_link,to_link,penalty,allowed,name 1,2,0.25,,grün 1,5,inf,car, '1,5,3.5,heavy van,' >turns.csv
printf '%s\n' class,from,to,amount,name car,A,C,2000.5,früh 'heavy van,A,C,300,' >demands.csv
begin chainflow solve region.cfm
for table in classes turns; do with_named_columns $table.csv; done
any_text links.csv
same links.csv sed 's/true/TRUE/; s/false/FALSE/; s/^\([0-9]\),/\1.0,/'
same links.csv sed '2,$s/,,/,NA,/g; 2,$s/,,/,NA,/g'
for heading in 'TOLL:Heavy Van' 'Toll : heavy-van' toll.heavy_van; do
    same links.csv sed "s/toll:heavy van/$heading/"
done
same links.csv sed 's/car|heavy van/Heavy Van | CAR/; s/none/NONE/'
same demands.csv sed 's/^car/NA/; s/heavy van/HEAVY VAN/'
for word in Inf INF +Infinity; do same turns.csv sed "s/inf/$word/"; done
refused "turns.csv:3: '#DIV/0!' in the column 'penalty'" turns.csv sed 's|inf|#DIV/0!|'

formula=$(sed -n '2s/^ramp,[^,]*,//p' functions.csv)
formula_as() { printf '%s\n' "id$1formula$1name" "ramp$1$2$1x"; }
for encoding in UTF-16 WINDOWS-1252; do same functions.csv iconv -f UTF-8 -t $encoding; done
same functions.csv continental
same functions.csv tr , '\t'
same functions.csv formula_as , "$formula"
same functions.csv formula_as , "\"=$formula\""
same functions.csv formula_as , "\"'=${formula^^}\""
same functions.csv formula_as ';' "$formula"
same functions.csv formula_as ';' "\"=$(continental <<<"$formula")\""
same functions.csv formula_as ';' "time * (1 + 0,5 * (flow / capacity)^2)"
refused "functions.csv:2: a comma between digits" functions.csv formula_as ';' 'time * max(1,5 * flow, 2)'
refused "functions.csv:2: the formula '#NAME?' is a spreadsheet's error" functions.csv formula_as , '#NAME?'
saved 0 functions.csv formula_as , 'time * (1 + 9 * flow / capacity)'
! cmp -s wanted/links.csv got/links.csv || fail "the formula has no effect"

# added HEADINGS CELLS
added() { sed "1s|\$|,$1|; 2,\$s|\$|,$2|"; }
same links.csv added TOLLGRP,time_period,county,z_coord,toll_type,capacity_am,zeta,line 1,1,1,1,1,1,1,1
! grep -q warning stderr || fail "an unused column was taken for a slip"
for heading in lenght 'Length (km)' length_km len; do
    same links.csv added "$heading" 1
    holds stderr "warning: links.csv:1: the column '$heading' is unknown and is ignored; did you mean 'length'?"
done
same links.csv added linear,linear,circuits 1,2,many
holds stderr "links.csv:2: the column 'linear' is repeated, and has both '1' and '2'; no flow depends on that column"
holds stderr "links.csv:2: 'many' in the column 'circuits' is not a number; no flow depends"
refused "links.csv:2: the column 'toll' is repeated, and has both '20' and '1'; keep one" links.csv added toll 1
refused "links.csv:2: 'low' in the column 'alpha'" links.csv added alpha low
added length long <links.csv >measured.csv
expect 0 chainflow check region.cfm --set links=measured.csv
holds stdout "length (faulty, and not needed)"
holds stdout "[turns] (from_link to_link penalty allowed)"
for need in '--set distance_factor=1' '--skim length -o got'; do
    expect 2 chainflow solve region.cfm --set links=measured.csv $need
    holds stderr "measured.csv:2: 'long' in the column 'length' is not a number; correct it"
done

printf '%s\n' '[model]' cost=overflow loss=0.01 alternates=1 two_way=true '[links]' id,from,to,cost \
    a,A,Zürich,2 b,A,T,1.5 c,T,Zürich,1.5 >mesh.cfm
printf '%s\n' from,to,amount:Day,amount:night A,Zürich,12.5,3 A,T,4,6.25 >hours.csv
begin chainflow solve mesh.cfm --set demands=hours.csv --set hour=night
with_named_columns hours.csv
same hours.csv sed '1s/amount:night/Amount : NIGHT/'
refused "the hour 'day' has a column already" hours.csv sed '1s/night/day/'
cp wanted/links.csv by_columns
printf '%s\n' from,to,amount A,Zürich,12.5 A,T,4 >day.csv
printf '%s\n' from/to,Zürich,T A,3,6.25 >night.csv
begin chainflow solve mesh.cfm --demand Day=day.csv --demand Night=night.csv --set hour=NIGHT
cmp by_columns wanted/links.csv || fail "an hour's file and its column differ"
own_file night.csv
