#!/usr/bin/env bash
# A shard past 2 GiB is written, verified and walked. It takes minutes, and gigabytes of disk.
source "$(dirname "$0")/lib.sh"
[[ -n ${HOPWALK_LONG:-} ]] || skip "HOPWALK_LONG is not set"

nodes=17000000
hopwalk generate ba --nodes $nodes --edges-per-node 21 -o - --quiet |
    hopwalk convert - -o large --shard-size 8G --memory 4G --quiet
[[ -n $(find large -type f -size +2080M) ]] || fail "no shard is past 2 GiB"
assert_json ".target.nodes == $nodes" hopwalk info large --json
hopwalk verify large

# The last node's neighbours lie at the far end of the shard.
echo $((nodes - 1)) >starts
digest() {
    hopwalk walk large --starts starts --walks 1000 --length 20 --discard --json "$@" | jq -r .digest
}
mapped=$(digest --strategy resident --memory 4G)
assert_equal "$(digest --strategy points --memory 64M)" "$mapped"
assert_equal "$(digest --strategy sweeps --memory 1G)" "$mapped"
