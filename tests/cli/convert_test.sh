#!/usr/bin/env bash
# convert from the outside: re-saved files, overrides, refusals, and what has broken other tools.
source "$(dirname "$0")/lib.sh"

convert() {
    hopwalk convert "$@" -o dataset --force --quiet
}

fingerprint() {
    convert "$@" 2>/dev/null
    hopwalk info dataset --json | jq -r .fingerprint
}

# The edges of a text, as export gives them back.
round_trip() {
    printf '%b' "$1" | convert - "${@:2}" 2>/dev/null
    hopwalk export dataset | tr '\t\n' '- '
}

# resaved WAY HEADER: rewrites tab-separated rows.
resaved() {
    case $1 in
    windows) { printf '\xef\xbb\xbf'; tr '\t' , | sed 's/$/\r/'; } ;;
    old-mac) tr '\t\n' ' \r' ;;
    unicode) { echo "$2"; cat; } | iconv -f UTF-8 -t UTF-16 ;;
    titled) { printf 'Table of results\n\n%s\n' "$2"; sed G; } | tr '\t' ';' ;;
    quoted) { echo "$2"; cat; } | sed 's/\t/"|"/g; s/.*/"&"/' | gzip ;;
    archived) cat >member && echo notes >README && tar -cz README member ;;
    esac
}

# check_savings FLAG HEADER ROWS
check_savings() {
    local clean way
    printf '%b' "$3" >clean
    # shellcheck disable=SC2086 # the flag may be none, or two words
    clean=$(fingerprint base $1 clean)
    assert_different "$1: $clean" "$1: $(fingerprint base)"
    for way in windows old-mac unicode titled quoted archived; do
        resaved "$way" "$(printf '%b' "$2")" <clean >saved
        # shellcheck disable=SC2086
        assert_equal "$1 as $way: $(fingerprint base $1 saved)" "$1 as $way: $clean"
    done
}

printf '1 2\n2 3\n' >base
check_savings '' 'from\tto' '5\t2\n2\t9\n'
check_savings '' 'source\ttarget' '张三\t李四\n李四\tZoë\n'
check_savings '--format adjacency' 'node\tneighbours' '5\t2\t3\t4\n7\n2\t9\n'
check_savings --aux 'a\tb' '5\t2\n2\t9\n'
check_savings --links 'user\titem\trating' '3\tx\t4.5\n2\ty\t1\n'
check_savings --nodes 'id' '8\n9\n'
check_savings --communities 'members' '1\t2\t3\n3\t4\n'
check_savings --cast 'movie\tactor' '7\t1\n7\t2\n8\t2\n'
check_savings --places 'venue\tlat\tlon' '4\t1.5\t-2\n9\t3\t4\n'
check_savings --checkins 'user\ttime\tlat\tlon\tvenue' '3\t2010-01-01T00:00:00Z\t1.5\t-2\tab12\n2\t2010-01-02T00:00:00Z\t3\t4\tcd34\n'
check_savings '--columns attrs=1,2:age --attrs' 'id\tage' '1\t30\n3\t41.5\n'

# Overrides reach the input that they are aimed at, and no other.
printf '1 \xd5\xc5\n' >fans.txt
printf '李 2\n' >more.txt
convert base --links fans.txt --links more.txt --encoding fans.txt=GB18030 --columns links=2,1 --columns fans.txt=1,2
assert_equal "$(hopwalk export dataset --layer links | xargs)" "1 张 2 李"
assert_fails 1 "fans.txt:1:" convert base --links fans.txt
assert_fails 2 "aimed at no input" convert base --encoding fnas.txt=GB18030
assert_fails 2 "unknown separator" convert base --separator commas
assert_fails 2 "four numbers" convert base --places base --region 1,2,3
assert_fails 2 "needs coordinates" convert base --region 1,2,3,4
assert_fails 2 "name a file" convert
assert_fails 2 "only one input" convert - --links -
assert_fails 1 "cannot open absent" convert base --links absent
assert_fails 1 "is a directory" convert .

# One archive can fill two roles. That it needs a choice comes before what is wrong with a member.
echo '{"a": 1}' >features.json
tar -czf all.tgz features.json base more.txt
assert_fails 1 "(features.json, base, more.txt); choose with --member" convert all.tgz
convert all.tgz --aux all.tgz --member target=base --member aux=more.txt
assert_json '.target.edges == 2 and .aux.edges == 1' hopwalk info dataset --json

# Damage is named as the cause of the bad row that it makes.
{ echo 1; seq 100000 | sed 's/$/ 1/'; } | gzip | head -c -8 >crc.gz
printf 12345678 >>crc.gz
assert_fails 1 "wrong CRC" convert crc.gz

# Each file of communities goes on from the numbers of the last.
convert --communities base --communities base
assert_json '.aux.nodes == 4' hopwalk info dataset --json

# What has broken other tools.
assert_equal "$(round_trip '4294967296 18446744073709551615\n9223372036854775808 18446744073709551616\n')" \
    "4294967296-18446744073709551615 9223372036854775808-18446744073709551616 "
assert_equal "$(round_trip '100000007 999999937\n' --memory 32M)" "100000007-999999937 "
assert_json '.target.nodes == 2 and .bytes < 100000' hopwalk info dataset --json
assert_equal "$(round_trip '0 1\n007 7\n')" "0-1 7-007 "
assert_equal "$(round_trip '5 6 7\n6 8 9\n')" "5-6 6-8 "
assert_equal "$(round_trip '# Nodes: 2\n# From\tTo\n5\t6\n')" "5-6 "
assert_fails 1 "no rows of data" convert - <<<'# Nodes: 2'
assert_equal "$(round_trip 'ann bo\ncy di\nbo ann\nzed zed\n')" "bo-ann cy-di "
assert_json '.target | .nodes == 5 and .isolated == 1 and .largest_component == 2' hopwalk info dataset --components --json
assert_equal "$(hopwalk walk dataset --starts <(echo zed) --walks 1 --length 5)" zed

mkdir parts
for part in $(seq 200); do
    echo "$part 0" >"parts/$part"
done
(ulimit -n 32 && convert parts/*)
assert_json '.target.edges == 200' hopwalk info dataset --json

seq -s ' ' 0 1000000 | convert - --format adjacency --memory 32M
assert_json '.target.edges == 1000000' hopwalk info dataset --json

# A line without an end is refused as soon as it passes the budget, or the limit.
endless() {
    tr '\0' x </dev/zero || true
}
assert_fails 1 "stdin:1: a line of over" convert - --memory 32M < <(endless)
assert_fails 1 "limit of 32 MiB" convert - --memory 1G < <(endless)
if ! sanitized; then
    (ulimit -v 131072 && assert_fails 1 "a line of over" convert - < <(endless))
fi
