#!/usr/bin/env bash
# A script written for a release's Python package prints, with today's, what it printed with that.
source "$(dirname "$0")/../cli/lib.sh"

python=$(dirname "$HOPWALK")/hopwalk-python
[[ -x $python ]] || skip "the Python package was not built"
! sanitized || skip "the Python tests of lifetimes stand in for this one under a sanitizer"
for kept in "$FIXTURES"/release-*/script.txt; do
    release=$(basename "$(dirname "$kept")")
    mkdir "$release"
    (cd "$release" && "$python" -B "$SOURCE/tests/release/${release#*-}/script.py") >printed
    diff "$kept" printed
done
