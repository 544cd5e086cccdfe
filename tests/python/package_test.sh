#!/usr/bin/env bash
# Runs this folder's tests of the Python package with pytest.
source "$(dirname "$0")/../cli/lib.sh"

python=$(dirname "$HOPWALK")/hopwalk-python
[[ -x $python ]] || skip "the Python package was not built"
[[ ${HOPWALK_SANITIZE:-} != *thread* ]] || skip "Python cannot load clang's TSan runtime"
tests=$SOURCE/tests/python
if sanitized; then
    # The interpreter frees little at its exit, and its own allocator would hide overruns.
    export ASAN_OPTIONS=${ASAN_OPTIONS:-}:detect_leaks=0 PYTHONMALLOC=malloc
    tests=$tests/lifetimes_test.py
fi
PYTHONDONTWRITEBYTECODE=1 "$python" -m pytest -q --tb=short --basetemp="$PWD/pytest" "$tests"
