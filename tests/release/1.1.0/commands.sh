#!/usr/bin/env bash
# Runs what release 1.1.0 added on small generated data, and prints a line for each thing that later
# releases must keep. With HOPWALK set to that release's program, it printed
# fixtures/release-1.1.0/commands.txt. Fields are picked by name, so that more can be added.
source "$(dirname "$0")/../lib.sh"

# pin FIELDS ARGUMENT...: a checksum of those fields of the command's JSON, which is left in `json`.
pin() {
    hopwalk "${@:2}" --seed 9 --json >json 2>said || fail "status $? from ${*:2}: $(<said)"
    jq -c "[$1]" json | checksum "${*:2}"
}
ESTIMATE='.method, .alpha, .beta, .samples, .queries,
    (.results[] | .stat, .key, .estimate, .low, .high, .samples)'
EVALUATION='.results[] | .method, .budget, .alpha, .stat, .key, .truth, .mean, .nrmse, .queries, .coverage'
SAMPLE='.method, .nodes, .edges, .restarts, .fingerprint, .mean_degree, .degree_ks,
    (.results[] | .degree, .whole, .sample, .chosen)'

hopwalk generate checkins --scale 0.002 -o raw --quiet >/dev/null
hopwalk generate barbell --scale 0.01 -o raw-barbell --quiet >/dev/null
awk 'BEGIN { print "id\tage\tteam" }
    !/^#/ && !seen[$1]++ { print $1 "\t" 20 + $1 % 37 / 4 "\tteam " $1 % 3 }' raw/edges.txt >people
for layer in target aux links; do
    awk '!/^#/ { print $1, $2, 0.5 + ($1 + $2) % 7 }' raw-barbell/$layer.txt >$layer.txt
done
layers=(target.txt --aux aux.txt --links links.txt)
weights=(--edge-weights 3 --edge-weights aux=3 --edge-weights links=3)
dataset places raw/edges.txt --checkins raw/checkins.txt --attrs people
dataset barbell raw-barbell/target.txt --aux raw-barbell/aux.txt --links raw-barbell/links.txt
dataset counted raw-barbell/target.txt raw-barbell/target.txt --edge-weights count
dataset directed "${layers[@]}" "${weights[@]}" --directed --repeats max
dataset weighted "${layers[@]}" "${weights[@]}" --repeats sum --codec zstd
keys "weighted convert" <converted.json
hopwalk info weighted --json | keys "weighted info"
for export in "edges --layer target" "edges --layer links" "mtx --layer aux"; do
    # shellcheck disable=SC2086
    hopwalk export weighted --format $export --quiet | checksum "export $export"
done
hopwalk export directed --format csr -o arrays --quiet >/dev/null
checksum "export csr" <arrays/data.npy

# walks ARGUMENT...
walks() {
    pin .digest,.steps,.first_aux_node walk "$@" --walks 300 --length 30 -o walks.txt --force
    checksum "text of walk $*" <walks.txt
}
# shellcheck disable=SC2086
for kind in uniform nonbacktracking "restart --restart 0.4" "node2vec --p 0.5 --q 2" \
    "node2vec --p 0.05 --q 20"; do
    for graph in "barbell --presample" "directed --presample" "weighted --weighted" \
        "weighted --weighted --presample" "directed --weighted" "directed --weighted --undirected"; do
        walks $graph --method $kind
    done
done
walks barbell --presample --part 2/3
walks barbell --metapath target,aux --presample
for metapath in target,aux target,target,aux target,aux,aux; do
    walks barbell --metapath $metapath
    walks directed --metapath $metapath --weighted
done
keys "metapath walk" <json

for method in uni rw nbrw mhrw frontier rwwj vsa1 vsa2 rwt-vsa rwt-rwa bridge; do
    pin "$ESTIMATE" estimate barbell --method $method --presample --stat degree,mean-degree \
        --budget 3000 --samples samples.tsv --force
    checksum "presampled samples of $method" <samples.tsv
done
keys "presampled estimate" <json
pin "$EVALUATION" evaluate barbell --method rw,rwwj,bridge --presample --stat mean-degree \
    --budget 100,400 --runs 10 --chains 2
keys "presampled evaluate" <json
pin "$ESTIMATE" estimate places --stat attr:age,attr:team,shares:age --budget 2000
pin '.results[] | .stat, .key, .value' exact places --stat attr:age,attr:team,shares:age

start=$(awk 'NR == 2 { print $1 }' people)
region=$(hopwalk info places --json | jq -r '.places | "\(.south),\(.west),\(.north),\(.east)"')
stats=mean-degree,degree,degree-ccdf,attr:age,attr:team,shares:age

# questions REHEARSAL_FLAG CRAWL_FLAG FLAG...: a rehearsal, an evaluation, and a crawl with what it
# asked. Each of the first two arguments may be empty.
questions() {
    pin "$ESTIMATE" estimate places ${1:+"$1"} "${@:3}" --queries 250
    pin "$EVALUATION" evaluate places ${1:+"$1"} "${@:3}" --queries 100,200 --runs 4
    rm -f journal
    pin "$ESTIMATE, .asked, .retries" crawl --source 'hopwalk serve places' --journal journal \
        --no-sync --start "$start" ${2:+"$2"} "${@:3}" --queries 250
    jq -c '.question // empty | [.ask, .id, .number, .random, .box, .limit]' journal |
        checksum "questions of ${*:2}"
}
for method in bridge rw nbrw mhrw vsa1 vsa2 rwt-vsa; do
    questions "" "" --method $method --stat $stats
done
questions "" "" --method bridge --stat mean-degree --chains 3 --burn-in 4 --alpha 3 --beta 2
questions "" "" --method rwt-vsa --stat mean-degree --jump-rate 0.5
questions "" "" --method vsa2 --stat mean-degree --population linked
questions "" --region="$region" --method rrzi-vsa --stat $stats --venue-limit 20
questions "" "" --method frame --stat mean-degree --within 0.3
questions "" "" --method frame --stat mean-degree --population linked
questions --can-draw --can-draw --method frame --stat $stats,nodes,edges
questions --can-map --region="$region" --method frame --stat $stats,nodes,edges --venue-limit 20
questions "" "" --method frame --stat $stats,nodes,edges
keys crawl <json
pin "$ESTIMATE" estimate barbell --stat degree,nodes,edges --queries 600 --start 1,2
pin "$ESTIMATE" estimate directed --stat mean-degree,nodes --method frame --budget 400 --can-draw
keys rehearsal <json
pin "$EVALUATION" evaluate barbell --stat mean-degree,nodes --method frame --queries 300 --runs 6 \
    --start 1
keys "rehearsed evaluate" <json

# The release wrote this journal for this very crawl, so the source is not needed.
cp "$FIXTURES/release-1.1.0/journal.jsonl" kept
pin "$ESTIMATE, .asked" crawl --source false --journal kept --start "$start" --can-draw \
    --region="$region" --venue-limit 20 --stat $stats,nodes,edges --queries 100
dataset seen kept
jq -c '.question // empty' kept | hopwalk serve places |
    jq -c '[.neighbours, .links, .attributes, .id, .of, (.venues[]? | .id, .latitude, .longitude)]' |
    checksum "answers of serve"

# shellcheck disable=SC2086
for method in nodes edges snowball forest-fire uni rw nbrw mhrw frontier rwwj vsa1 vsa2 rwt-vsa \
    rwt-rwa bridge frame "snowball --fanout 2 --start 1,2" "forest-fire --burn-probability 0.3" \
    "rw --start 1,2" "rwwj --chains 3 --jump-rate 0.5" "bridge --alpha 3 --beta 2" \
    "frontier --frontier-walkers 5"; do
    pin "$SAMPLE" sample weighted --method $method --nodes 10% -o part --force
done
pin "$SAMPLE" sample directed --method forest-fire --nodes 70 -o part --force
pin "$SAMPLE" sample places --method rrzi-vsa --venue-limit 5 --nodes 40 -o part --force
keys sample <json

crawl="crawl --source false --journal new --start 1 --queries 100"
statuses "$crawl --stat mean-degree" "$crawl --stat none" "$crawl --stat degree --method none" \
    "$crawl --stat degree --method bridge --jump-rate 2" "$crawl --stat degree --rate fast" \
    "crawl --source false --journal people --start 1 --queries 100 --stat degree" \
    "estimate barbell --stat degree --queries 100 --budget 100" \
    "estimate barbell --stat degree --queries 100 --start nobody" \
    "estimate barbell --stat degree --queries 100 --can-map" \
    "estimate barbell --stat nodes --method rw --queries 100" \
    "estimate places --stat attr:none --queries 100" \
    "evaluate barbell --stat degree --method frame --queries 100 --within -1" \
    "walk barbell --length 5 --weighted" "walk barbell --length 5 --metapath aux,none" \
    "walk counted --length 5 --metapath target,aux" \
    "sample barbell --method none --nodes 5 -o other" "sample barbell --method nodes -o other" \
    "sample barbell --method nodes --nodes 1M -o other" \
    "sample barbell --method forest-fire --burn-probability 2 --nodes 5 -o other" \
    "sample barbell --method snowball --start nobody --nodes 5 -o other" \
    "sample barbell --method nodes --nodes 5 -o part" "serve nowhere"
