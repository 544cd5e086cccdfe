# shellcheck shell=bash
# What the shell tests share. Sourcing it stops the test at the first failure, puts the program under
# test on PATH as `hopwalk`, and moves to an empty directory that is removed at the end.
#   HOPWALK      the program; CTest sets it
#   SOURCE       the checkout
#   FIXTURES     its fixtures/
#
# A command that fails inside $(...) or <(...) fails the test too, although bash drops its status. The
# exception is a condition, as in `if` or before `||`: compare with the assertions below instead.
set -Eeuo pipefail
shopt -s inherit_errexit

SOURCE=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
HOPWALK=$(realpath "${HOPWALK:-$SOURCE/build/hopwalk}")
FIXTURES=$SOURCE/fixtures
PATH=$(dirname "$HOPWALK"):$PATH
export SOURCE HOPWALK FIXTURES PATH LC_ALL=C

SCRATCH=$(mktemp -d "${TMPDIR:-/tmp}/hopwalk-test-XXXXXX")

# A test that starts processes of its own defines this again, to end them.
clean_up() { :; }

# Failures are noted in a file, which outlives a subshell and escapes any redirection.
finish() {
    local status=$?
    clean_up || true
    if [[ -s $SCRATCH/failures ]]; then
        echo "$(<"$SCRATCH/failures")" >&2 # a failure may come while PATH lacks cat
        status=1
    fi
    rm -rf "$SCRATCH"
    exit "$status"
}
trap finish EXIT
trap 'echo "${BASH_SOURCE[0]}:$LINENO: status $?: $BASH_COMMAND" >>"$SCRATCH/failures"' ERR
mkdir "$SCRATCH/work"
cd "$SCRATCH/work"

# fail MESSAGE
fail() {
    echo "${BASH_SOURCE[-1]}:${BASH_LINENO[-2]}: $*" >>"$SCRATCH/failures"
    exit 1
}

# skip REASON: ends the whole test as skipped.
skip() {
    echo "skipped: $*"
    exit 77
}

# Skips the test unless HOPWALK_DATA names the public data.
need_data() {
    [[ -d ${HOPWALK_DATA:-} ]] || skip "HOPWALK_DATA is not set"
}

# Whether the build has a sanitizer, which inflates resident size and address space.
sanitized() {
    [[ -n ${HOPWALK_SANITIZE:-} ]]
}

# assert_equal GOT EXPECTED
assert_equal() {
    [[ $1 == "$2" ]] || fail "got '$1', expected '$2'"
}

# assert_different ONE OTHER
assert_different() {
    [[ $1 != "$2" ]] || fail "both are '${1:0:2000}'"
}

# assert_contains TEXT WORDS
assert_contains() {
    [[ $1 == *"$2"* ]] || fail "'$2' is not in: $1"
}

# assert_no_match ARGUMENT...: grep reads its input, and finds nothing.
assert_no_match() {
    local status=0 found
    found=$(grep "$@") || status=$?
    ((status == 1)) || fail "status $status from grep $*: ${found:0:2000}"
}

# assert_json FILTER COMMAND...: the command succeeds, and jq finds the filter true of its output.
assert_json() {
    local output
    output=$("${@:2}") || fail "status $? from: ${*:2}"
    [[ -n $output ]] || fail "no output from: ${*:2}"
    jq -e "$1" <<<"$output" >/dev/null || fail "'$1' does not hold for ${*:2}: ${output:0:2000}"
}

# assert_fails STATUS WORDS COMMAND...: the command ends with the status, and says the words on stderr.
assert_fails() {
    local status=0 said
    said=$("${@:3}" 2>&1 >/dev/null) || status=$?
    [[ $status == "$1" ]] || fail "status $status, expected $1, from ${*:3}: $said"
    assert_contains "$said" "$2"
}

# blocks LANGUAGE PAGE [N]: the content of the page's fenced blocks in that language, or of the Nth.
blocks() {
    awk -v fence="\`\`\`$1" -v wanted="${3:-0}" '
        inside && /^```/ { inside = 0 }
        inside && (!wanted || count == wanted) { print }
        $0 == fence { inside = 1; count++ }' "$2"
}

# eventually COMMAND...: waits until the command succeeds, for up to a minute.
eventually() {
    local deadline=$((SECONDS + 60))
    until "$@"; do
        ((SECONDS < deadline)) || fail "never true: $*"
        sleep 0.01
    done
}
