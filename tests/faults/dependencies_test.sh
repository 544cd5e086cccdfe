#!/usr/bin/env bash
# Allocations whose failure the libraries mishandle unless called with care, and a library too old.
source "$(dirname "$0")/lib.sh"

# fail_allocations FIRST LAST
fail_allocations() {
    local n
    for ((n = $1; n <= $2; n++)); do
        restore
        attempt "alloc fail $n"
        assert_right_or_refused
    done
}

hopwalk generate ba --nodes 50 --edges-per-node 2 -o edges --quiet
hopwalk convert edges -o graph --quiet
tar -cf edges.tar edges

# libarchive leaves two allocations unchecked while it opens an archive.
begin_job graph convert ../edges.tar -o out --threads 1 --force
fail_allocations 1 60
end_job archive

# Jansson's json_dumps loses a key when its buffer cannot grow.
begin_job none estimate ../graph --stat degree --budget 200 --plot out --threads 1 --force
fail_allocations $((calls[alloc] - 25)) "${calls[alloc]}"
end_job record

# An xxHash from before 0.8 has other hashes, so the build refuses it.
mkdir old-xxhash
printf '#define XXH_VERSION_%s\n' 'MAJOR    0' 'MINOR    7' >old-xxhash/xxhash.h
assert_fails 1 "xxHash 0.8 or later, but found 0.7" \
    cmake -S "$SOURCE" -B old-build -DHOPWALK_xxhash_INCLUDE="$PWD/old-xxhash"
