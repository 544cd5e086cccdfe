#!/usr/bin/env bash
# A program built with a release's header prints, with today's shared library, what it printed with
# that release's.
source "$(dirname "$0")/../cli/lib.sh"

for kept in "$FIXTURES"/release-*; do
    release=${kept##*-}
    mkdir "$release"
    (cd "$release" && "$(dirname "$HOPWALK")/tests/client-$release") >printed
    diff "$kept/client.txt" printed
done
