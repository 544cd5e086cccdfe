#!/usr/bin/env bash
# Rehearsals: estimate and evaluate with --queries, and the size of a network as a statistic.
# shellcheck source=tests/cli/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=tests/cli/reports.sh
source "$SOURCE/tests/cli/reports.sh"

# A triangle with a tail, and an edge apart. A crawl from a can ask about all that it reaches.
printf '%s\n' 'from to' 'a b' 'b c' 'c a' 'c d' 'x y' >edges.txt
printf '%s\t%s\t%s\n' id age club a 10 bb b 20 bb c 30 c d 60 bb x 1 c y 1 zz >attributes.txt
hopwalk convert edges.txt --attrs attributes.txt --header yes -o tiny --quiet >/dev/null
assert_json '[.results[].value] == [6, 5]' hopwalk exact tiny --stat nodes,edges --json
assert_json '.method == "frame" and .exact and .queries == 4
    and ([.results[] | [.key, .estimate]] == [["nodes", 4], ["edges", 4], ["attr:age", 30],
        ["c", 0.25], ["bb", 0.75], [1, 0.75], [2, 0.25], [3, 0]])' \
    hopwalk estimate tiny --stat nodes,edges,attr:age,attr:club,degree-ccdf --queries 100 \
    --start a --json
# A key that no sample had counts as 0, or for a CCDF as the key before it.
assert_json '[.results[] | [.key, .mean, .coverage]] == [["c", 0.5, 0], ["bb", 0, 0],
        ["zz", 0.5, 0], [1, 0, 0], [2, 0, 0], [3, 0, 1], ["nodes", 2, 0]]' \
    hopwalk evaluate tiny --stat attr:club,degree-ccdf,nodes --method frame --queries 100 \
    --start x --runs 3 --json

assert_fails 1 'cannot start from "q"' hopwalk estimate tiny --stat degree --queries 9 --start q
assert_fails 1 "no attribute 'agee'" hopwalk estimate tiny --stat attr:agee --queries 9
assert_fails 1 "links" hopwalk estimate tiny --stat degree --queries 9 --method vsa1
assert_fails 2 "use --method frame" hopwalk estimate tiny --stat nodes --method rw
assert_fails 2 "use --method frame" hopwalk evaluate tiny --stat edges --method rw
assert_fails 2 "give one of them" hopwalk estimate tiny --stat degree --queries 9 --budget 9
assert_fails 2 "give one of them" hopwalk evaluate tiny --stat degree --method rw --queries 9 \
    --budget 9
assert_fails 2 "with --queries" hopwalk estimate tiny --stat degree --within 0.1
assert_fails 2 "choose from" hopwalk evaluate tiny --stat degree --method uni --queries 9

# One answer lists more ids than fit.
seq 1 900000 | sed 's/^/0 /' | hopwalk convert - -o star --quiet >/dev/null
assert_fails 1 "after 1 of its 9 questions" \
    hopwalk estimate star --stat degree --queries 9 --start 0 --memory 32M

# The first run of an evaluation is the estimate, and the start that it names repeats it.
hopwalk generate checkins --scale 0.02 -o dumps --quiet >/dev/null
hopwalk convert dumps/edges.txt --checkins dumps/checkins.txt -o city --quiet >/dev/null
for method in frame bridge rw nbrw mhrw vsa1 vsa2 rwt-vsa rrzi-vsa; do
    job=(city --stat mean-degree --method "$method" --queries 400 --json)
    hopwalk estimate "${job[@]}" >estimate.json
    value=$(jq '.results[0].estimate' estimate.json)
    assert_json ".results[0] | .first_run == $value and .budget == 400 and .queries == 400" \
        hopwalk evaluate "${job[@]}" --runs 2
    start=$(jq -r '.start // "0"' estimate.json)
    assert_json ".results[0].estimate == $value" hopwalk estimate "${job[@]}" --start "$start"
done

# With questions to spare, a dataset's draws and map lead to the truth.
hopwalk generate checkins --scale 0.0005 -o town-dumps --quiet >/dev/null
hopwalk convert town-dumps/edges.txt --checkins town-dumps/checkins.txt -o town --quiet >/dev/null
assert_json 'all(.results[]; .mean / .truth - 1 | fabs < 0.03)' \
    hopwalk evaluate town --stat mean-degree --method frame,vsa1,vsa2,rrzi-vsa --can-map \
    --population linked --queries 10000 --runs 20 --json

# Neither threads, memory, a report nor parts change the table.
job=(city --stat "degree-ccdf,mean-degree" --method "frame,bridge,vsa2" --queries "100,300"
    --runs 20 --quiet)
hopwalk evaluate "${job[@]}" --threads 1 --memory 32M >plain.tsv
hopwalk evaluate "${job[@]}" --threads 3 -o whole >whole.tsv
for part in 1 2 3; do
    hopwalk evaluate "${job[@]}" --part $part/3 -o part$part
done
hopwalk merge part3 part1 part2 -o merged --quiet >merged.tsv
cmp plain.tsv whole.tsv
cmp plain.tsv merged.tsv
diff -r whole merged
assert_report whole
assert_contains "$(<whole/mean-degree-nrmse-by-budget.gp)" "distinct questions"
hopwalk evaluate "${job[@]}" --within 0.5 --part 2/3 -o other
assert_fails 1 "differ in their" hopwalk merge part1 other part3 -o broken

assert_json '.results[0] | .queries < 2000 and .coverage > 0.7' hopwalk evaluate city --json \
    --stat mean-degree --method bridge --queries 5000 --within 0.25 --runs 20
assert_json '.warnings | any(contains("charge them all alike"))' \
    hopwalk evaluate city --stat mean-degree --method rw,frame --budget 100 --runs 2 --json

hopwalk estimate city --stat degree-ccdf --queries 500 --plot band --quiet >/dev/null
assert_report band
assert_contains "$(<band/degree-ccdf.gp)" "by frame, 500 questions"
