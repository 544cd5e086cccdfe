#!/usr/bin/env bash
# hopwalk sample: its output beside a conversion from text, its refusals, its plot, and damage.
source "$(dirname "$0")/lib.sh"

fingerprint() {
    hopwalk info "$1" --json | jq -r .fingerprint
}

hopwalk generate ba --nodes 2000 --edges-per-node 3 -o edges --quiet
hopwalk convert edges -o graph --quiet

assert_json '.nodes == 200 and .method == "forest-fire" and .seed == 5 and .edges > 0
    and .degree_ks > 0 and .degree_ks < 1 and ([.results[].sample] | add | . - 1 | fabs) < 1e-9' \
    hopwalk sample graph --method forest-fire --nodes 10% --seed 5 -o fire --json --quiet
hopwalk export fire --format ids -o ids --quiet
awk 'NR == FNR { chosen[$1]; next } $1 in chosen && $2 in chosen' ids edges >induced
hopwalk convert induced --nodes ids -o naive --quiet
assert_equal "$(fingerprint fire)" "$(fingerprint naive)"
assert_json '.sources[-1] | .role == "sampled" and .options.method == "forest-fire"' \
    hopwalk info fire --json

for method in edges rw; do
    assert_json ".degree_ks == 0 and .fingerprint == \"$(fingerprint graph)\"" \
        hopwalk sample graph --method "$method" --nodes 100% -o all --force --json --quiet
done

# Weights stay with their edges, also in a row that spans pages.
awk 'BEGIN { for (i = 1; i < 6000; i++) print 0, i, i % 977 / 4 "\n" i, i + 1, i }' >rated
hopwalk convert rated --edge-weights 3 -o weighted --quiet
hopwalk sample weighted --method snowball --start 0 --nodes 2000 -o part --quiet
hopwalk export part --format ids -o ids --force --quiet
awk 'NR == FNR { chosen[$1]; next } $1 in chosen && $2 in chosen' ids rated |
    hopwalk convert - --edge-weights 3 -o naive --force --quiet
assert_equal "$(fingerprint part)" "$(fingerprint naive)"

said=$(hopwalk sample fire --method snowball --nodes 50 -o again --plot plot 2>&1)
assert_contains "$said" "the whole graph"
assert_contains "$(<plot/index.html)" "enerated"
assert_contains "$(<plot/degrees.tsv)" "its nodes in the whole"

printf '1 2\n3 4\n5 5\n' | hopwalk convert - -o parts --quiet
sample_parts() {
    hopwalk sample parts -o out "$@"
}
assert_fails 1 "only the 4 with an edge" sample_parts --method edges --nodes 5
assert_fails 1 "only the 4 with an edge" sample_parts --method rw --nodes 100%
assert_fails 1 "has only 5" sample_parts --method nodes --nodes 6
assert_fails 1 "needs links" sample_parts --method bridge --nodes 2
assert_fails 1 "no target node with that id" sample_parts --method rw --nodes 2 --start 9
assert_fails 1 'cannot start from "5"' sample_parts --method rw --nodes 2 --start 5
assert_fails 2 "forest-fire, " sample_parts --method fire --nodes 2
assert_fails 2 "at most 100" sample_parts --method nodes --nodes 101%
assert_fails 2 "below 1" sample_parts --method forest-fire --nodes 2 --burn-probability 1
assert_fails 2 "would replace" hopwalk sample parts --method nodes --nodes 2 -o parts/ --force
assert_fails 1 "--force" sample_parts --method nodes --nodes 2 --plot plot
[[ ! -e out ]] || fail "a refusal left an output"
assert_fails 0 "started again at a random node 2 times" sample_parts --method snowball --nodes 5
assert_fails 0 "nodes takes no fanout" sample_parts --method nodes --nodes 2 --fanout 3 --force

# Damage to any shard is refused, or else that shard has no part in the sample.
hopwalk generate checkins --scale 0.0002 -o raw --quiet
hopwalk convert raw/edges.txt --checkins raw/checkins.txt -o visits --quiet
sample_visits() {
    hopwalk sample visits --method rwt-vsa --nodes 30% -o "$1" --force --quiet 2>said
}
sample_visits sound
refused=0
for shard in visits/*.shard; do
    cp "$shard" saved
    chmod u+w "$shard"
    printf damage | dd of="$shard" bs=1 seek=20 conv=notrunc status=none
    if sample_visits damaged; then
        assert_equal "$(fingerprint damaged)" "$(fingerprint sound)"
    else
        assert_contains "$(<said)" "damaged"
        refused=$((refused + 1))
    fi
    cp saved "$shard"
done
((refused >= 4)) || fail "only $refused damaged shards were refused"
