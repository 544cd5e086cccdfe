#!/usr/bin/env bash
# hopwalk profile: its rows beside `exact`, what it samples, what it leaves out, and its page.
source "$(dirname "$0")/lib.sh"

# A triangle with a tail, a lone edge, and an isolated node.
printf '%s\n' 'a b' 'b a' 'b c' 'c a' 'c d' 'e f' >edges
printf '%s\n' 'id,age,"<b>, team"' a,10,x b,20,x c,30,y d,,y e,50, f,40,x g,30,x >attributes.csv
printf '%s\n' 'a p' 'b p' >links
hopwalk convert edges --directed --attrs attributes.csv --links links -o small --quiet

hopwalk profile small --json >small.json
# shellcheck disable=SC2016
assert_json '(.results | all(.low == .estimate and .high == .estimate)) and .degrees == [[0, 1], [1, 3], [2, 2], [3, 1]] and
    (.results | group_by(.stat) | map({(.[0].stat): map(.estimate)}) | add) as $v |
    $v.nodes + $v.edges + $v.arcs + $v.isolated + $v.components + $v["largest-component"] == [7, 5, 6, 1, 3, 4] and
    $v["max-degree"] + $v.triangles + $v.transitivity + $v.reciprocity == [3, 1, 3 / 5, 2 / 6] and
    $v["mean-distance"] + $v["joined-pairs"] + $v.distance == [9 / 7, 7 / 21, 5 / 7, 2 / 7] and
    $v["linked-nodes"] + $v["attr:age"] + $v["homophily:age"] == [2 / 7, 30, 0] and
    $v["attr:<b>, team"] + $v["homophily:<b>, team"] == [4 / 6, 2 / 6, 2 / 4]' cat small.json

hopwalk profile small --plot page >table 2>/dev/null
assert_equal "$(head -n 1 table)" $'stat\tkey\testimate\tlow\thigh'
assert_contains "$(<page/index.html)" '&lt;b&gt;, team'
assert_fails 1 page hopwalk profile small --plot page
assert_fails 2 "at least 2" hopwalk profile small --budget 1

# What is not defined is null, with the reason.
echo only >nodes
hopwalk convert --nodes nodes -o lonely --quiet 2>/dev/null
assert_json '(.results | map(select(.estimate == null).stat)) == ["reciprocity", "transitivity", "assortativity",
    "mean-distance", "effective-diameter", "distance"] and (.warnings | length) == 4' hopwalk profile lonely --json --plot empty

# A larger graph is sampled, alike in any memory.
hopwalk generate ba --nodes 120k --edges-per-node 9 -o large.txt --quiet
hopwalk convert large.txt -o large --quiet
hopwalk profile large --budget 20k --pairs 200 --json >large.json
assert_equal "$(hopwalk profile large --budget 20k --pairs 200 --json --memory 32M --threads 1)" "$(<large.json)"
hopwalk exact large --stat clustering,triangles,transitivity,assortativity --json >truth.json
# shellcheck disable=SC2016
jq -e --slurpfile truth truth.json '.samples == 20000 and .pairs == 200 and (.results as $rows | $truth[0].results | all(. as $want |
    $rows[] | select(.stat == $want.stat) | .low < .high and (.estimate - $want.value | fabs) < .high - .low))' large.json >/dev/null

# Exact distances would take minutes where they are long.
seq 60000 | awk '{ print $1, $1 + 1 }' | hopwalk convert - -o path --quiet
assert_json '.pairs <= 1000' hopwalk profile path --json

# The components of so many nodes do not fit, and the advice brings them back.
sanitized && exit 0
printf '%s\n' '%%MatrixMarket matrix coordinate pattern symmetric' '7000000 7000000 2' '2 1' '3 2' >sparse.mtx
hopwalk convert sparse.mtx -o sparse --quiet 2>/dev/null
hopwalk profile sparse --memory 32M --json >sparse.json
assert_json '(.results | map(.stat) | index("components") == null and index("mean-degree") != null)' cat sparse.json
advice=$(jq -r '.warnings[] | select(startswith("left out the components")) | capture("--memory (?<size>[0-9]+M)").size' sparse.json)
assert_json '.results | any(.stat == "components" and .estimate == 6999998)' hopwalk profile sparse --memory "$advice" --json
