#!/usr/bin/env bash
# A shard past 2 GiB holds the same graph, and gives the same walks, as shards of the usual size.
# It takes a minute or two and 8 GB of disk, so it runs only where HOPWALK_LONG is set.
source "$(dirname "$0")/../cli/lib.sh"
[[ -n ${HOPWALK_LONG:-} ]] || skip "HOPWALK_LONG is not set"

# convert FLAG...: prints the fingerprint.
convert() {
    hopwalk generate rmat --nodes 21000000 --edges-per-node 16 -o - --quiet |
        hopwalk convert - -o net --memory 256M --quiet --json "$@" | jq -er .fingerprint
}

# digest FLAG...
digest() {
    hopwalk walk net --walks 20000 --length 10 --discard --json "$@" | jq -er .digest
}

fingerprint=$(convert)
expected=$(digest --memory 256M)
rm -r net

assert_equal "$(convert --shard-size 4G)" "$fingerprint"
[[ -n $(find net -type f -size +2100M) ]] || fail "no shard is past 2 GiB"
hopwalk verify net --memory 32M >/dev/null
assert_equal "$(digest --memory 3G --strategy resident)" "$expected"
assert_equal "$(digest --memory 48M --strategy points --io direct)" "$expected"
assert_equal "$(digest --memory 1G --strategy sweeps)" "$expected"
