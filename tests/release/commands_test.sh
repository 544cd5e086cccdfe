#!/usr/bin/env bash
# Today's program prints every line that each release printed for its commands.sh. It may print more,
# since JSON keys can be added.
source "$(dirname "$0")/../cli/lib.sh"

for kept in "$FIXTURES"/release-*; do
    release=${kept##*-}
    bash "$SOURCE/tests/release/$release/commands.sh" | sort >today
    lost=$(sort "$kept/commands.txt" | comm -23 - today)
    [[ -z $lost ]] || fail "these no longer hold of release $release: $lost"
done
