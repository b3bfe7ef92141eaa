# Shared by the tests that save a table in many forms.
. "$CHAINFLOW_SOURCE/tests/support/lib.sh"

# begin COMMAND...: the run that the forms are tried on.
begin() {
    run=("$@")
    expect 0 "${run[@]}" -o wanted
}

# saved CODE FILE FILTER...: runs with the file as the filter saves it.
saved() {
    cp "$2" clean
    "${@:3}" <clean >"$2"
    ! cmp -s clean "$2" || fail "'${*:3}' left $2 as it was"
    expect "$1" "${run[@]}" -o got
    cp clean "$2"
}

# same FILE FILTER...
same() {
    saved 0 "$@"
    cmp wanted/links.csv got/links.csv || fail "'${*:2}' on $1 changed the result"
}

# refused CAUSE FILE FILTER...
refused() {
    saved 2 "${@:2}"
    holds stderr "$1"
}

continental() { sed 's/,/;/g; s/\([0-9]\)\.\([0-9]\)/\1,\2/g'; }

any_text() {
    for encoding in UTF-16 UTF-16BE UTF-32 WINDOWS-1252; do same "$1" iconv -f UTF-8 -t $encoding; done
    same "$1" sed '1s/^/\xef\xbb\xbf/; s/$/\r/'
    same "$1" tr '\n' '\r'
    same "$1" tr , '\t'
    same "$1" continental
    same "$1" sed 's/$/,,,/; G'
    same "$1" sed '/,/ s/[^,]*/"&"/g'
    same "$1" sed 's/,/ , /g'
    same "$1" sed '1i Traffic study, busy hour'
    same "$1" head -c -1
}

own_file() {
    any_text "$1"
    same "$1" sed '1y/abcdefghijklmnopqrstuvwxyz/ABCDEFGHIJKLMNOPQRSTUVWXYZ/'
    same "$1" sed '1i sep=,'
}

with_named_columns() {
    own_file "$1"
    same "$1" sed 's/^\([^,]*\),\(.*\)/\2,\1/'
    same "$1" sed '1s/$/,note,note/; 2s/$/,"two\nlines",x/'
    same "$1" awk '{ print (NR == 1 ? "" : NR - 2) "," $0 }'
}
