#!/usr/bin/env bash
# Runs every command, kind of walk and sampling method of release 1.0.0 on small generated data, and
# prints a line for each thing that later releases must keep: a digest, a checksum of an output, a
# JSON key or an exit status. With HOPWALK set to that release's program, it printed
# fixtures/release-1.0.0/commands.txt.
source "$(dirname "$0")/../lib.sh"

for model in barbell:0.01 mtime:0.0005 checkins:0.002 amazon:0.0002; do
    hopwalk generate "${model%:*}" --scale "${model#*:}" -o "raw-${model%:*}" --quiet >/dev/null
    for file in "raw-${model%:*}"/*; do
        [[ $file == */README.txt ]] || grep -v '^#' "$file" | checksum "generated $file"
    done
done
for model in ba rmat; do
    hopwalk generate $model --nodes 1000 --edges-per-node 3 -o $model.txt --json --quiet |
        keys "generate $model"
    grep -v '^#' $model.txt | checksum "generated $model"
done

awk '!/^#/ && !seen[$2]++ { print $2, 1 + $2 % 5 }' raw-barbell/links.txt >weights.txt
barbell=(raw-barbell/target.txt --aux raw-barbell/aux.txt --links raw-barbell/links.txt)
dataset barbell "${barbell[@]}"
dataset weighted "${barbell[@]}" --aux-weights weights.txt --codec zstd
dataset amazon raw-amazon/metadata.json --format amazon
dataset checkins raw-checkins/edges.txt --checkins raw-checkins/checkins.txt
dataset mtime raw-mtime/follows.txt --directed --nodes raw-mtime/users.txt \
    --aux-nodes raw-mtime/actors.txt --cast raw-mtime/cast.txt --links raw-mtime/fans.txt
keys convert <converted.json
hopwalk info checkins --components --json | keys info
hopwalk verify mtime --json | keys verify

for export in "edges --layer target" "edges --layer links" "ids --layer aux" "mtx --layer aux"; do
    # shellcheck disable=SC2086
    hopwalk export amazon --format $export --quiet | checksum "export $export"
done
hopwalk export mtime --format csr -o arrays --json | keys export
cat arrays/{indptr,indices,shape}.npy | checksum "export csr"

for graph in barbell amazon mtime "mtime --undirected"; do
    for kind in uniform nonbacktracking restart "restart --restart 0.4" "node2vec --p 0.5 --q 2" \
        "node2vec --p 2 --q 0.5" "node2vec --p 0.05 --q 20"; do
        # shellcheck disable=SC2086
        hopwalk walk $graph --method $kind --walks 500 --length 30 --seed 5 -o walks.txt --force \
            --json >walked.json
        checksum "walk $graph $kind, digest $(jq -r .digest walked.json)" <walks.txt
    done
done
keys walk <walked.json
hopwalk walk mtime --walks 90 --length 9 --part 2/3 -o walks.npy --quiet
checksum "walk to .npy" <walks.npy

# estimate DATASET METHOD [FLAG...]
estimate() {
    hopwalk estimate "$1" --method "${@:2}" --stat degree,mean-degree --budget 3000 --seed 9 \
        --samples samples.tsv --force --json 2>/dev/null >estimated.json
    checksum "samples of $*" <samples.tsv
    jq -c '[.alpha, .beta, .samples, .queries, (.results[] | .key, .estimate, .low, .high, .samples)]' \
        estimated.json | checksum "estimate of $*"
}
methods=(uni rw nbrw mhrw frontier rwwj vsa1 vsa2 rwt-vsa rwt-rwa bridge)
for method in "${methods[@]}"; do
    estimate barbell "$method"
    estimate mtime "$method" --chains 3 --burn-in 10
done
for method in vsa1 vsa2 rwt-vsa; do
    estimate weighted $method
done
estimate checkins rrzi-vsa
estimate checkins rrzi-vsa --venue-limit 5 --draws
estimate checkins rwwj --population linked
estimate barbell bridge --alpha 3 --beta 2
keys estimate <estimated.json

hopwalk exact mtime --stat in-degree,out-degree-ccdf,mean-degree,clustering --json >exact.json
jq -c '[.results[] | .key, .value]' exact.json | checksum exact
keys exact <exact.json

hopwalk evaluate barbell --stat degree-ccdf --method "$(IFS=, && echo "${methods[*]}")" \
    --budget 200,1000 --runs 10 --chains 2 --json 2>/dev/null >evaluated.json
jq -c '[.results[] | .method, .budget, .alpha, .key, .truth, .mean, .nrmse, .queries, .coverage]' \
    evaluated.json | checksum evaluate
keys evaluate <evaluated.json

hopwalk reproduce synthetic barbell --runs 4 --part 1/1 -o part --quiet >/dev/null 2>&1
# Without gnuplot on PATH no figure is drawn, which saves time.
PATH='' "$HOPWALK" merge part -o report --json 2>/dev/null | keys reproduce

statuses "walk barbell --length x" "estimate barbell --stat none" "info nowhere" \
    "convert ba.txt -o barbell" "estimate barbell --stat degree --method rrzi-vsa"
