#!/usr/bin/env bash
# A crawl through `serve` equals `estimate --queries`, however it is interrupted, and the source's own
# log shows what it was asked.
# shellcheck disable=SC2016
source "$(dirname "$0")/lib.sh"

hopwalk generate checkins --scale 0.002 -o dump --quiet
awk '!/^#/ && !seen[$1]++ { if (NR == 1 || !n++) print "id\tage\tteam"; print $1 "\t" 20 + $1 % 37 / 4 "\tteam " $1 % 3 }' \
    dump/edges.txt >people
hopwalk convert dump/edges.txt --checkins dump/checkins.txt --attrs people -o graph --quiet
region=$(hopwalk info graph --json | jq -r '.places | "\(.south),\(.west),\(.north),\(.east)"')
start=$(awk 'NR == 2 { print $1 }' people)
stats=mean-degree,degree,attr:age,attr:team
job=(--start "$start" --seed 5 --json)

# Logs each question, then passes it to `serve`. At question $STOP_AT it runs $STOP first.
cat >logged <<'SCRIPT'
coproc hopwalk serve graph
count=0
while IFS= read -r question; do
    ((++count != ${STOP_AT:-0})) || eval "$STOP"
    printf '%s\n' "$question" >>log
    printf '%s\n' "$question" >&"${COPROC[1]}"
    IFS= read -r answer <&"${COPROC[0]}"
    printf '%s\n' "$answer"
done
SCRIPT

crawl() {
    hopwalk crawl --source 'exec bash logged' --journal journal --no-sync "${job[@]}" "$@"
}

# What must not depend on the source or the journal.
outcome() {
    jq -c '[.method, .queries, .results]'
}

# assert_asked_once QUERIES
assert_asked_once() {
    assert_equal "$(sort log | uniq -d)" ""
    assert_equal "$(wc -l <log)" "$1"
}

# compare METHOD CRAWL_FLAG ESTIMATE_FLAG: a source dies at its 40th question, and the crawl goes on.
compare() {
    local flags=(--method "$1" --stat "$stats" --queries 150)
    rm -f journal log
    STOP_AT=40 STOP='exit 3' assert_fails 1 "exited with status 3" crawl "${flags[@]}" ${2:+"$2"}
    crawl "${flags[@]}" ${2:+"$2"} >crawled 2>/dev/null
    hopwalk estimate graph "${job[@]}" "${flags[@]}" ${3:+"$3"} >estimated 2>/dev/null
    assert_equal "$(outcome <crawled)" "$(outcome <estimated)"
    assert_json '.queries <= 150 and .asked == .queries - 39' cat crawled
    assert_asked_once "$(jq .queries crawled)"
}

for method in frame bridge rw nbrw mhrw vsa1 vsa2 rwt-vsa; do
    compare "$method"
done
compare frame --can-draw --can-draw
grep -q '"draw"' log || fail "no draw was asked for"
compare frame --region="$region" --can-map
grep -q '"map"' log || fail "no map was asked for"
compare rrzi-vsa --region="$region"

# One crawl through every kind of interruption.
rm journal log
flags=(--stat mean-degree --queries 300)
expected=$(hopwalk estimate graph "${job[@]}" --method frame "${flags[@]}" 2>/dev/null | outcome)
for stop_at in 1 2 30; do
    STOP_AT=$stop_at STOP='kill -KILL $PPID; exit' assert_fails 137 "" crawl "${flags[@]}"
done
# An interrupt waits for the answer that is on its way.
STOP_AT=20 STOP='kill -TERM $PPID; sleep 0.3' assert_fails 143 "" crawl "${flags[@]}"
assert_equal "$(wc -l <journal)" "$(($(wc -l <log) + 1))"
printf '{"question":{"ask":"target","id":"1"},"answer":{"neighbo' >>journal
STOP_AT=9 STOP='kill -KILL $$' assert_fails 1 "was ended by signal 9" crawl "${flags[@]}"
truncate -s -1 journal
STOP_AT=9 STOP='echo "{\"error\":\"quota\"}"; exit' assert_fails 1 "journal keeps 66 answers" crawl "${flags[@]}"
assert_equal "$(crawl "${flags[@]}" 2>/dev/null | outcome)" "$expected"
assert_asked_once "$(jq '.[1]' <<<"$expected")"

# With all its answers in the journal, a crawl does not even start its source.
assert_json '.asked == 0 and (.results | length) > 3' hopwalk crawl --source 'touch started' \
    --journal journal "${job[@]}" --stat degree,nodes,edges --queries 300 2>/dev/null
[[ ! -e started ]] || fail "the source was started"
crawl --stat mean-degree --queries 600 >crawled 2>/dev/null
assert_json '.asked < .queries' cat crawled
assert_equal "$(sort log | uniq -d)" ""
assert_equal "$(outcome <crawled)" "$(hopwalk estimate graph "${job[@]}" --method frame \
    --stat mean-degree --queries 600 2>/dev/null | outcome)"

# A kill while a question is with the source loses that one answer, and no other.
rm journal log
STOP_AT=50 STOP='echo "$question" >>log; kill -KILL $PPID; exit' assert_fails 137 "" crawl "${flags[@]}"
assert_equal "$(crawl "${flags[@]}" 2>/dev/null | outcome)" "$expected"
assert_equal "$(sort log | uniq -d)" "$(sed -n 50p log)"

# The journal as a dataset has the edges and links of its answers.
pairs() {
    awk '{ print $1 < $2 ? $1 " " $2 : $2 " " $1 }' | sort -u
}
gzip -k journal
assert_contains "$(hopwalk convert journal.gz -o seen 2>&1)" "holds only what its crawl saw"
assert_equal "$(hopwalk export seen | pairs)" "$(jq -r 'select(.question.ask == "target") |
    "\(.question.id) \(.answer.neighbours[]?)"' journal | pairs)"
assert_equal "$(hopwalk export seen --layer links | sort)" "$(jq -r '.question as $q | .answer.links[]? |
    if $q.ask == "aux" then [., $q.id] else [$q.id, .] end | @tsv' journal | sort -u)"
assert_json '.results | length == 3' hopwalk exact seen --stat attr:team --json 2>/dev/null

crawl "${flags[@]}" --plot report >/dev/null 2>&1
[[ -s report/index.html ]] || fail "no report"
rm journal
assert_fails 1 "add --force" crawl "${flags[@]}" --plot report
[[ ! -e journal ]] || fail "questions were asked for a report that could not be written"
