#!/usr/bin/env bash
# chainflow traffic: the same calls in each form give the traffic that is worked out here by hand.
. "$CHAINFLOW_SOURCE/tests/support/lib.sh"
printf 'prefix,node\n020,A\n0207,B\n+44 113,C\n' >sites.csv

# On Monday 2 and Friday 13 March 2026, A calls B for 45 and 30 minutes of the hour from 09:30, and C
# calls A for 15. So the mean of the two days is 0.625 and 0.125 erlangs. The last three do not count.
calls='0201 02071 2026-03-02T09:30:00 2700
0202 02072 2026-03-13T10:00:00 1800
+441135 0203 2026-03-13T09:45:00 900
0204 0205 2026-03-02T03:00:00 9000
0206 0999 2026-03-02T03:00:00 9000
0201 02071 2026-03-07T03:00:00 9000'

# records HEADER DATE_FORMAT ROW: in ROW, F and T stand for the numbers, S and E for the times, and D
# for the duration.
records() {
    [ -z "$1" ] || printf '%b\n' "$1"
    while read -r from to start seconds; do
        local at row=$3
        at=$(date -ud "$start" +%s)
        row=${row//@F/$from} row=${row//@T/$to} row=${row//@D/$seconds}
        row=${row//@S/$(date -ud "@$at" +"$2")} row=${row//@E/$(date -ud "@$((at + seconds))" +"$2")}
        printf '%b\n' "$row"
    done <<<"$calls"
}

# measures FILE OPTION...
measures() {
    expect 0 chainflow traffic "$@" --sites sites.csv --json -o out
    [ "$(cat out/demands.csv)" = "$(printf 'from,to,amount\nA,B,0.625\nC,A,0.125')" ] ||
        fail "$(head -n 2 "$1") gives $(cat out/demands.csv)"
    [ "$(key busy_hour) $(key days) $(key records_used) $(key records_within_site)" = "09:30 2 3 1" ] &&
        [ "$(key records_without_prefix) $(key records_on_other_days)" = "1 1" ] || fail "the counts are wrong"
    ! grep -rE '020[0-9]|0999|441135' stderr out/*.csv || fail "a number is shown"
}

form() { records "$1" "$2" "$3" >calls && measures calls "${@:4}"; }
form "" "%F %T" '"","@F","@T","in","""A, B"" <@F>","c","d","Dial","SIP/@T,60","@S","","@E",@D,1,"ANSWERED","DOC"'
holds stderr Asterisk
cp calls Master.csv
form "" "%F %T" '"A, B","@F","@T","default","@S","@S","@E","@D","1","NORMAL_CLEARING","u"'
holds stderr FreeSWITCH
form 'calldate,clid,src,dst,duration,billsec' "%F %T" '@S,x,@F,@T,@D,1'
form 'caller_id_number,destination_number,start_epoch,end_epoch' %s000 'sip:@F@host,@T,@S,@E'
form '"dateTimeOrigination","callingPartyNumber","finalCalledPartyNumber","dateTimeDisconnect","duration"\nINTEGER,VARCHAR(50),VARCHAR(50),INTEGER,INTEGER' %s '@S,"@F","@T",@E,1'
near "$(key records_bad)" 0 0
form 'Calls in March\nDate;Time;Caller;Called;Duration' "%d.%m.%Y;%H:%M" "@S;'@F;@T;@D,0"
form 'start\tend\tfrom\tto' "%-m/%-d/%y %-I:%M:%S %p" '@S\t@E\t@F\t@T'
form 'start,end,from,to' "%d-%b-%Y %T.000+01:00" '@S,@E,@F,@T'
form 'Beginn,Dauer,Von,Nach' "%FT%TZ" '@S,@D,@F,@T' --set 'csv_columns=start:Beginn|duration:Dauer|from:Von|to:Nach'
form "" "%Y/%m/%d %T" '@S,@D,x,@F,@T' --set 'csv_columns=start:1|duration:2|from:4|to:5'
gzip <Master.csv >calls && measures calls
sed 's/$/\r/' Master.csv | iconv -t UTF-16 >calls && measures calls
tr '\n' '\r' <Master.csv >calls && measures calls
measures /dev/stdin <Master.csv
awk -F, '$1 == "09:30" && $2 == 0.5 && $3 == 1 { n++ } $1 == "10:00" && $2 == 1 { n++ } END { exit n != 2 || NR != 97 }' \
    out/profile.csv || fail "the profile is wrong"

# Days, zones and several hours.
expect 0 chainflow traffic Master.csv --sites sites.csv --json --days sat-sun
[ "$(key busy_hour) $(key amount)" = "03:00 1.0" ] || fail "the weekend is wrong"
records start,duration,src,dst %s @S,@D,@F,@T >calls
expect 0 chainflow traffic calls --sites sites.csv --json --utc-offset 14.25 --days all
[ "$(key busy_hour) $(key records_used)" = "23:45 4" ] || fail "an hour across midnight is wrong"
{ cat calls && echo "$(date -ud 2026-03-02T19:00 +%s),3600,02071,0201"; } >evening
expect 0 chainflow traffic evening --sites sites.csv --busy-hours 2 -o two --report
[ "$(cat two/demands.csv)" = "$(printf 'from,to,amount:09h30,amount:19h00\nA,B,0.625,0\nB,A,0,0.5\nC,A,0.125,0')" ] ||
    fail "two hours give $(cat two/demands.csv)"
holds two/report.html 'id="day"'
printf '[model]\ncost = overflow\nloss = 0.01\ntwo_way = true\n[links]\nfrom,to,cost\nA,B,1\nA,C,1\n' >model.cfm
expect 0 chainflow design model.cfm --demand two/demands.csv -o plan
holds plan/hours.csv 19h00

# Bad records are counted and located, and spoil no others.
{ echo '"","0201,broken' && cat Master.csv && printf '\0\0\n' && sed -n '1s/2026-03-02 10/2026-03-01 10/p' Master.csv; } >calls
measures calls
near "$(key records_bad)" 3 0
holds stderr "calls:1: bad record 1 of 3"
holds stderr "calls:9: bad record 3 of 3 is left out: it ends before it starts"

# refused CAUSE OPTION...
refused() {
    expect 2 chainflow traffic calls --sites sites.csv "${@:2}"
    holds stderr "$1"
    ! grep -E '020[0-9]' stderr || fail "a number is shown"
}
records start,duration,src,dst "%F %T" @S,@D,2.01E+10,@T >calls && refused "calls:2: 6 of the 6 records are bad"
records start,duration,src,dst "%F" @S,@D,@F,@T >calls && refused "no time of day"
records start,billsec,src,dst "%F %T" @S,@D,@F,@T >calls && refused "no column 'duration' or 'end'"
records start,duration,src,dst "%F %T" @S,@D,9@F,@T >calls && refused "no traffic between sites"
records "" "%F %T" @S,@D,@F,@T >calls && refused csv_columns
: >calls && refused header
records start,duration,src,dst "%d/%m/%Y %T" @S,@D,@F,@T | grep -v ^13 >calls && refused "calls:2: the day and the month"
expect 0 chainflow traffic calls --sites sites.csv --json --dates dmy
near "$(key amount)" 0.75 1e-15
cp Master.csv calls
refused "days is 'mon-fry'" --days mon-fry
refused busy_hours --busy-hours 0
echo 020,C >>sites.csv && refused "sites.csv:5: the prefix of 'C' is also one of 'A'"
expect 2 chainflow traffic calls
holds stderr "prefix and node"

# A file of many chunks, whose dates are settled only on the last line.
printf 'prefix,node\n1,A\n*,B\n' >sites.csv
awk 'BEGIN { print "start,duration,src,dst\r"; for (i = 0; i < 36000; i++) print "03/02/2026 09:00:00,0:00:10,1,2\r"
    print "03/14/2026 09:00:00,1,1,2\r" }' >calls
expect 0 chainflow traffic calls --sites sites.csv --json
[ "$(key records_read) $(key records_bad) $(key amount)" = "36001 0 100.0" ] || fail "a long file is misread"
