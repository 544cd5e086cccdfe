# shellcheck shell=bash
# The tests of the sources are in Python, like the mocks that they ask. Each has a script that CTest
# finds.
source "$(dirname "${BASH_SOURCE[0]}")/../cli/lib.sh"

python3 -c 'import sys; sys.exit(sys.version_info < (3, 9))' || skip "the sources need Python 3.9"

# run_python FILE
run_python() {
    python3 -B "$SOURCE/tests/sources/$1"
}
