#!/usr/bin/env bash
# A crawl's advice on going on is followed to the letter, a journal of version 2 serves a whole crawl,
# and a rehearsal has the statistics of a crawl.
source "$(dirname "$0")/lib.sh"

hopwalk generate ba --nodes 3000 --edges-per-node 3 -o edges --quiet
awk '!/^#/ { print; if (NR % 3 == 0) print $2, $1 }' edges >arcs
seq 0 2999 | awk 'BEGIN { print "id\tage\tteam" } { print $1 "\t" $1 % 50 "\tteam " $1 % 3 }' >people
hopwalk convert arcs --directed --attrs people -o graph --quiet

crawl() {
    hopwalk crawl --source 'hopwalk serve graph' --journal journal --no-sync --start 1 --json "$@"
}

# advice FLAG...: the flags that are advised for that budget, before the source is started.
advice() {
    { hopwalk crawl --source 'exit 1' --journal journal --start 1 --stat mean-degree "$@" 2>&1 || true; } |
        sed -n 's/.*run the same command with //p'
}

assert_json '.warnings | any(contains("--more")) and all(contains("--queries") | not)' \
    crawl --stat mean-degree --queries 500 2>/dev/null
assert_equal "$(advice --queries 520)" "--queries 500 --more 20"
assert_json '.asked == 20 and .queries == 520' crawl --stat mean-degree --queries 500 --more 20 2>/dev/null
assert_equal "$(advice --queries 600)" "--queries 500 --more 20,80"
assert_equal "$(advice --queries 400 --more 200)" "--queries 500 --more 20,80"
assert_equal "$(advice --queries 500 --more 20,80)" ""
assert_equal "$(advice --requests 900)" "--queries 500 --more 20"
assert_json '.asked == 1' crawl --stat mean-degree --queries 500 --more 20,1 2>/dev/null

# Release 1.1.0 noted no budget.
head -n 501 journal | jq -c 'del(.notes, .notes_check)' >older
mv older journal
assert_equal "$(advice --queries 520)" "--queries 500 --more 20"

assert_fails 2 "one budget" crawl --stat degree --queries 5 --requests 5
assert_fails 2 "--more" crawl --stat degree --queries 5 --more 0
assert_fails 2 "whole budget" crawl --stat degree --queries 1e9 --more 1

for flags in "--stat nodes,mean-in-degree,out-degree-ccdf,quantiles:age,attr:age --by team" \
    "--stat reciprocity,homophily:team,assortativity,assortativity:team --method nbrw"; do
    read -ra job <<<"$flags --queries 300"
    crawl "${job[@]}" --samples crawled.tsv --plot report --force >crawled 2>/dev/null
    hopwalk estimate graph "${job[@]}" --start 1 --samples rehearsed.tsv --force --json >rehearsed 2>/dev/null
    assert_equal "$(jq -c .results crawled)" "$(jq -c .results rehearsed)"
    cmp crawled.tsv rehearsed.tsv
done
assert_json '(.results | length) == 24 and all(.results[]; .nrmse == null or .nrmse < 1e-9)' hopwalk evaluate graph \
    --method frame --queries 3000 --runs 2 --stat nodes,mean-in-degree,quantiles:age --by team --json 2>/dev/null

# Samples that agree do not make a result exact.
seq 0 999 | awk '{ print $1, ($1 + 1) % 1000; print $1, ($1 + 31) % 1000 }' >ring
hopwalk convert ring -o regular --quiet
for method in frame rw; do
    assert_json '.results | .[0].estimate == 4 and .[0].low == null and .[1].low < 1 and .[2].low == null' \
        hopwalk estimate regular --method $method --queries 200 --stat mean-degree,degree,degree-quantiles --json 2>/dev/null
done
assert_fails 1 '"out" and "in"' hopwalk crawl --source 'hopwalk serve regular' --journal undirected \
    --start 1 --queries 200 --stat reciprocity
assert_equal "$(wc -l <undirected)" 2

# The fixture is a generated network of 40 nodes, crawled whole. It has each kind of line and note.
cp "$FIXTURES/journal-2.jsonl" kept
expected=$(jq -sc '.[2:] | [(map(.notes.cost // .answer.requests // 1) | add),
    (map(.answer | select(.in) | .in_degree // (.in | length)) | add / length * 1000 | round)]' kept)
assert_json ".asked == 0 and .exact and [.requests, (.results[0].estimate * 1000 | round)] == $expected" \
    hopwalk crawl --source false --journal kept --start 1 --list-limit 8 --requests 50 --more 200 \
    --stat mean-in-degree --json 2>/dev/null
cmp kept "$FIXTURES/journal-2.jsonl"
hopwalk convert kept --directed -o seen --quiet 2>/dev/null
assert_equal "$(hopwalk export seen | sort)" "$(jq -r 'select(.answer.in) | .question.id as $id |
    (.answer.out[] | "\($id)\t\(.)"), (.answer.in[] | "\(.)\t\($id)")' kept | sort -u)"
sed -i 's/"cost":4/"cost":5/' kept
assert_fails 1 "kept:4: this line of the journal is damaged" hopwalk convert kept -o other
