#!/usr/bin/env bash
# Files that are not text are named for what they are, and text in any encoding loses no letter.
. "$CHAINFLOW_SOURCE/tests/support/lib.sh"

zeros() { head -c "$1" /dev/zero; }

# named KIND BYTES: a file that starts so is refused as a model, under a name that gives no hint.
named() {
    { printf "$2" && zeros 600; } >file
    expect 2 chainflow check file
    holds stderr "$1"
}

named shapefile '\0\0\x27\x0a'
named "an SQLite database; export" 'SQLite format 3\0'
named GeoPackage 'SQLite format 3\0\0\0GPKG'
named Access '\0\1\0\0Standard ACE DB'
named "Excel workbook (.xls)" '\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1'
named "an Excel workbook;" 'PK\3\4\0\0xl/workbook.xml'
named OpenDocument 'PK\3\4\0\0mimetypeapplication/vnd.oasis.opendocument.spreadsheet'
named "a zip archive; unpack" 'PK\3\4\0\0link.csv'
named Parquet 'PAR1\x15\4'
named Feather 'ARROW1'
named NumPy '\x93NUMPY\1'
named bzip2 'BZh91AY&SY'
named "a zero byte, so it is not text; export it" 'none\1\2'

dbase() { printf '\3\x7c\1\1\1\0\0\0\x41\0\x09\0' && zeros 20 && printf A && zeros 10 && printf N && zeros 21; }
dbase >table
expect 2 chainflow check table
holds stderr "table: this is a dBASE table; export it as CSV"
gzip <table >packed
expect 2 chainflow check packed
holds stderr "packed: this is a dBASE table"
# The kind is told before any limit is.
for size in 5M 3G; do
    truncate -s $size table
    expect 2 capped chainflow check table
    holds stderr "a dBASE table"
done
printf 'NET PGM=\0\0\0' >highway.net
expect 2 chainflow check highway.net
holds stderr "Cube's"

cp "$models/town.cfm" .
dbase >Town-Traffic.dbf
expect 2 chainflow check town.cfm --set demands=Town-Traffic.dbf
holds stderr "Town-Traffic.dbf: this is a dBASE table"
expect 2 chainflow check town.cfm
holds stderr "town-traffic.csv: cannot open it: it is not there, and Town-Traffic.dbf is a dBASE"
sed '1s/^[^,]*/PAR1/' "$models/town-traffic.csv" >town-traffic.csv
expect 0 chainflow check town.cfm

mkdir folder
printf 'SQLite format 3\0' >folder/a_project.sqlite
mkfifo folder/a_pipe
expect 2 chainflow check folder
holds stderr "a_project.sqlite is an SQLite database"
printf 'node_id\n1\n2\n' >folder/node.csv
dbase >folder/Links.DBF
expect 2 chainflow check folder
holds stderr "no link.csv, and Links.DBF is a dBASE table"

# kept ENCODING NAME: a file ends in the name, and without its last letter that is another node's.
kept() {
    printf '[model]\ncost=linear\n[links]\nid,from,to,linear\n%s\n%s\n[demands]\namount,from,to\n%s' \
        "near,A,N,1" "far,A,N$2,5" "10,A,N$2" | iconv -f UTF-8 -t "$1" >coded.cfm || return 0
    expect 0 chainflow solve coded.cfm --encoding "$1" --json -o coded
    near "$(key objective)" 50 0
    holds coded/links.csv "far,A,N$2,10"
}
kept WINDOWS-1258 àB
kept WINDOWS-1255 שלום
kept ISO-2022-JP 東京
kept TIS-620 "$(printf 'ก%.0s' {1..300})"
kept UTF-32LE é
