#!/usr/bin/env bash
# The public dumps, as downloaded, give the counts that a separate program found in them.
source "$(dirname "$0")/lib.sh"
need_data

dataset=$PWD/dataset
cd "$HOPWALK_DATA"
checked=0
while read -r line; do
    read -ra arguments < <(jq -r .convert <<<"$line")
    hopwalk convert "${arguments[@]}" -o "$dataset" --force --quiet 2>/dev/null || fail "cannot convert ${arguments[*]}"
    assert_json ". as \$got | $(jq -c .info <<<"$line") | to_entries
        | all(. as \$wanted | \$got | getpath(\$wanted.key | split(\".\")) == \$wanted.value)" \
        hopwalk info "$dataset" --components --json
    checked=$((checked + 1))
done <expected.jsonl
((checked > 0)) || fail "expected.jsonl is empty"

assert_fails 1 "gzip data is cut short" hopwalk convert damaged/ca-GrQc.txt.gz -o "$dataset.2"
assert_fails 1 "Git LFS pointer" hopwalk convert damaged/amazon-meta.txt --format amazon -o "$dataset.2"
assert_fails 1 "--format adjacency" hopwalk convert other/bc_adjlist.txt -o "$dataset.2"
[[ ! -e $dataset.2 ]] || fail "a refused conversion left a dataset"

# The ego networks add up to the combined graph that SNAP publishes beside them.
hopwalk convert snap/facebook_combined.txt -o "$dataset" --force --quiet
combined=$(hopwalk export "$dataset" | cksum)
hopwalk convert snap/facebook.tar.gz -o "$dataset" --force --quiet
assert_equal "$(hopwalk export "$dataset" | cksum)" "$combined"
assert_json '.target.nodes == 4039 and .target.edges == 88234 and .aux.nodes == 193' hopwalk info "$dataset" --json

communities=snap/com-amazon.top5000.cmty.txt.gz
hopwalk convert --communities "$communities" -o "$dataset" --force --quiet
assert_json ".aux.nodes == 5000 and .links.edges == $(gzip -dc "$communities" | wc -w)" hopwalk info "$dataset" --json
