#!/usr/bin/env bash
# What convert shows of each input, and --dry-run, which shows it from the start of the file alone.
source "$(dirname "$0")/lib.sh"

dry_run() {
    hopwalk convert "$@" --dry-run
}

# ---- The columns and first records ----

printf 'when,source,target,calls\n1,ann,bo,3\n2,bo,"cy, jr",1.5\n3,007,7,2\n4,di,ed,9\n' >calls.csv
shown='            columns: from = source (2), to = target (3), weight = calls (4)
            first edges: ann → bo (3), bo → '"'cy, jr'"' (1.5), 007 → 7 (2)'
assert_contains "$(dry_run calls.csv --edge-weights calls)" "$shown"
assert_equal "$(ls -A)" calls.csv
assert_contains "$(hopwalk convert calls.csv --edge-weights calls -o calls 2>&1)" "$shown"
assert_equal "$(dry_run calls.csv --json | jq -c .sources)" \
    "$(hopwalk convert calls.csv -o calls --force --json --quiet | jq -c .sources)"
assert_json '.sources[0].first_records[2] == {kind: "edge", from: "007", to: "7", weight: 2}' \
    dry_run calls.csv --edge-weights calls --json
assert_json '.sources[0].first_records[0] | has("weight") | not' \
    dry_run calls.csv --edge-weights count --json
assert_no_match -E 'first_records|columns_used' calls/manifest

# first WORDS TEXT FLAG...: the summary of a file with that text has those words.
first() {
    printf '%b' "$2" >input
    assert_contains "$(dry_run "${@:3}" input 2>/dev/null)" "$1"
}
first 'first edges: 1 → 2, 1 → 3' '1 2 3\n2\n' --format adjacency
first 'first edges: 2 → 1 (0.5)' '%%MatrixMarket matrix coordinate real general\n2 2 1\n2 1 .5\n' \
    --edge-weights weight
first 'first aux-edges: x → y' 'x y\n' --aux
first 'first links: ann → 1, bo → 1' 'ann bo\n' --communities
first 'first casts: Up → ann' 'Up ann\n' --cast
first 'first nodes: ann, bo' 'ann\nbo\n' --nodes
first "first attributes: ann: age = 31, ann: town = 'New York'" 'id,age,town\nann,31,New York\n' --attrs
first 'first aux-weights: x (2.5)' 'x 2.5\n' --aux-weights
first 'first links: 1 → cafe
            first places: cafe (40.5, -74.25)' '1\t2010-10-19T23:55:27Z\t40.5\t-74.25\tcafe\n' --checkins
first 'ann: note = a\x1b[2Jb' 'id,note\nann,a\x1b[2Jb\n' --attrs
first 'id = id (1), attribute = a (2), c (4), d (5), e (6), f (7), g (8), h (9) and 2 more' 'id,a,b,c,d,e,f,g,h,i\nann,1,2,3,4,5,6,7,8,9\n' --columns 1,2,4,5,6,7,8,9,3,10 --attrs

# The checks that a conversion makes while it reads are made too.
assert_fails 1 'cannot open' dry_run missing.txt
assert_fails 2 'some have none' dry_run calls.csv ./input --edge-weights calls.csv=calls

# ---- Only the start is read ----

# from_start ARGUMENT...: the dry run ends early, and finds nothing wrong.
from_start() {
    assert_json '.warnings == [] and (.sources[0] | .rows > 0 and (has("checksum") | not))' \
        dry_run "$@" --json
}

awk 'BEGIN { for (i = 1; i <= 200000; i++) print i "\t" i % 200000 + 1 }' >ring
{ cat ring; echo 'a bad'$'\x01'' row, far down'; } >edges.txt
assert_fails 1 edges.txt:200001 hopwalk convert edges.txt -o refused
from_start edges.txt
assert_contains "$(dry_run edges.txt)" 'only its start was read'
from_start - < <(yes '1 2' || true)
gzip -1 <edges.txt | head -c -20 >cut.gz
from_start cut.gz

# Formats that state their size, or whose records take several lines, are not called cut short.
{ printf '%%%%MatrixMarket matrix coordinate pattern general\n200000 200000 200000\n'; cat ring; } >ring.mtx
{ printf '%% sym unweighted\n%% 200000 200000 200000\n'; cat ring; } >out.ring
{ echo '200000 200000'; awk '{ print ($1 + 199998) % 200000 + 1, $2 }' ring; } >ring.metis
{ echo '200000 200000'; cat ring; } >counted.txt
awk 'BEGIN { for (i = 0; i < 900; i++) row = row "1 "; for (i = 0; i < 900; i++) print row }' >dense.txt
awk '{ printf "%s(%s, %s)", NR == 1 ? "[" : ", ", $1, $2 } END { print "]" }' ring >tuples.txt
awk 'BEGIN { print "id,text"; for (i = 0; i < 20000; i++) {
    printf "%d,\"", i; for (j = 0; j < 9; j++) printf "a, b, c\n"; print "\"" } }' >notes.csv
awk 'BEGIN { print "["; for (i = 0; i < 25000; i++)
    printf " {\n  \"asin\": \"A%d\",\n  \"also_buy\": [\n   \"A%d\"\n  ],\n  \"title\": \"t\"\n },\n", i, i + 1 }' >products.json
for file in ring.mtx out.ring dense.txt tuples.txt products.json; do
    from_start $file
done
from_start ring.metis --format metis
from_start counted.txt --format counted
from_start counted.txt
from_start --attrs notes.csv
assert_contains "$(dry_run counted.txt)" "counts perhaps on line 1 ('200000 200000')"

# A first row that could be a line of counts is held back until the end, but is still shown first.
for rows in 300 200000; do
    { echo $'500\t900'; head -n $rows ring; } >held.txt
    assert_contains "$(dry_run held.txt)" 'first edges: 500 → 900, 1 → 2, 2 → 3'
done

# What is found after the last row that was read is still said.
awk 'NR % 1000 == 0 { $0 = $0 "\t9" } 1' ring >uneven.txt
assert_json '.warnings[0] | contains("first line 1000, do not have the usual 2 fields")' \
    dry_run uneven.txt --json 2>/dev/null

mkdir pieces
head -n 2000 ring | split -l 10 -d -a 5 - pieces/part-
printf '\x01' >pieces/part-00200
from_start pieces

# An archive that needs --member is refused, although its first member is not read to the end.
mkdir both
cp ring both/a.txt
cp out.ring both/b.txt
tar -cf both.tar both/a.txt both/b.txt
zip -q1 both.zip both/a.txt both/b.txt
for archive in both both.tar both.zip; do
    assert_fails 1 'several members could be the data' dry_run $archive
    from_start $archive --member a.txt
    assert_contains "$(dry_run $archive --member b.txt)" 'read as konect'
done
