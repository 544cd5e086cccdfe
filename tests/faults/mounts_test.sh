#!/usr/bin/env bash
# An output that a container's mounts would keep from being replaced is refused before the work, and
# clearing up stays out of other mounts. inject.h lists what is imitated.
source "$(dirname "$0")/lib.sh"

hopwalk generate ba --nodes 50 --edges-per-node 2 -o edges --quiet
hopwalk convert edges -o graph --quiet

# refused_at_once FEATURE WORDS ARGUMENT...: before the first write, which would kill it.
refused_at_once() {
    FAULT="write kill 1" FAULT_REFUSE=$1 assert_fails 1 "$2" "$FAULTY" "${@:3}" -o out --force
    assert_equal "$(echo ./*out*)" ./out
}

evaluate=(evaluate graph --stat mean-degree --method rw --budget 20 --runs 4)
for command in "convert edges" "export graph --format csr" "${evaluate[*]}"; do
    read -ra words <<<"$command"
    hopwalk "${words[@]}" -o out --quiet >/dev/null
    before=$(cksum out/*)
    refused_at_once lower-out "remove it first" "${words[@]}"
    refused_at_once mounted-out "mount point" "${words[@]}"
    assert_equal "$(cksum out/*)" "$before"
    rm -r out
done

# An empty directory need not be moved, which helps in a lower layer but not at a mount point.
mkdir out
refused_at_once mounted-out "mount point" convert edges
FAULT_REFUSE=lower-out "$FAULTY" convert edges -o out --quiet
hopwalk verify out --quiet >/dev/null
rm -r out

echo older >out
refused_at_once mounted-out "mount point" walk graph --walks 5 --length 5
assert_equal "$(<out)" older
rm out

mkdir -p out.partial/volume out.partial/nested/deeper
touch out.partial/{hopwalk-unfinished,volume/thesis,nested/deeper/file}
FAULT_REFUSE=mounted-volume assert_json '.warnings | any(contains("could not be cleared"))' \
    "$FAULTY" "${evaluate[@]}" -o out --json
assert_equal "$(echo out.partial/* out.partial/*/*)" \
    "out.partial/hopwalk-unfinished out.partial/volume out.partial/volume/thesis"
