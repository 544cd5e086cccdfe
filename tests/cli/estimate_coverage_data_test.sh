#!/bin/bash
# On every public two-layer network, the default estimate's interval holds the truth in at least 92%
# of runs. `evaluate` repeats it: the same method, alpha, budget and chains.
# shellcheck source=tests/cli/lib.sh
source "$(dirname "$0")/lib.sh"
need_data

dataset=$PWD/dataset
cd "$HOPWALK_DATA"
methods=
while read -ra arguments; do
    hopwalk convert "${arguments[@]}" -o "$dataset" --force --quiet 2>/dev/null ||
        fail "cannot convert ${arguments[*]}"
    estimate=$(hopwalk estimate "$dataset" --stat mean-degree --json 2>/dev/null)
    assert_json '.warnings | all(contains("reach") | not)' echo "$estimate"
    read -r method alpha budget chains < <(jq -r '[.method, .alpha, .budget, .chains] | @tsv' <<<"$estimate")
    # Clustering is costly, so it is left to the networks of under 16,000 nodes.
    stat=$(hopwalk info "$dataset" --json |
        jq -r 'if .target.nodes < 16000 then "mean-degree,clustering" else "mean-degree" end')
    evaluation=$(hopwalk evaluate "$dataset" --stat "$stat" --method "$method" --alpha "$alpha" \
        --budget "$budget" --chains "$chains" --runs 1000 --json)
    echo "${arguments[0]}: $method covers $(jq -c '[.results[].coverage]' <<<"$evaluation")"
    assert_json '.results | length > 0 and all(.coverage >= 0.92)' echo "$evaluation"
    methods+=" $method"
done < <(jq -r 'select(.info["links.edges"] > 0) | .convert' expected.jsonl)
[[ $methods == *bridge* && $methods == *rwwj* ]] || fail "not both defaults were tried:$methods"
