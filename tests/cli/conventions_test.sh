#!/usr/bin/env bash
# What all commands share: help, the usual mistakes, values, output forms and closed outputs.
source "$(dirname "$0")/lib.sh"

for command in convert info verify export generate walk exact estimate evaluate merge reproduce crawl serve sample; do
    assert_contains "$(hopwalk --help)" "  $command "
    help=$(hopwalk "$command" --help)
    assert_contains "${help#*Example:}" "hopwalk $command"
    assert_equal "$(hopwalk help "$command")" "$help"
    assert_equal "$(awk 'length > 100 && !/^usage/' <<<"$help")" ""
    assert_fails 2 "did you mean --memory?" hopwalk "$command" --memroy 1G
done
assert_fails 2 "name a command" hopwalk
assert_fails 2 "did you mean 'estimate'?" hopwalk estimat
assert_fails 2 "name a command first" hopwalk --json info

hopwalk generate ba --nodes=1.1k --edges-per-node 2e0 -o edges --quiet
hopwalk convert -o graph --memory 32MiB --quiet -- edges
assert_json '.target.nodes == 1100' hopwalk info graph --json --memory 0.5g

assert_fails 2 "an argument is missing" hopwalk info
assert_fails 2 "'extra' is one argument too many" hopwalk info graph extra
assert_fails 2 "-o DATASET is required" hopwalk convert edges
assert_fails 2 "-o needs a value" hopwalk convert edges -o --force
assert_fails 2 "did you mean --json?" hopwalk info graph -json
assert_fails 2 "--json takes no value" hopwalk info graph --json=no
assert_fails 2 "--seed is given twice" hopwalk info graph --seed 1 --seed 2
assert_fails 2 "32M or more" hopwalk info graph --memory 512
assert_fails 2 "did you mean 'sweeps'?" hopwalk info graph --strategy sweep
assert_fails 2 "at least 1" hopwalk info graph --threads 0
assert_fails 2 "from 1 to 1024" hopwalk info graph --threads 4294967297
for size in -1G 1e9 0x40000000 M 1GG 1.2.3G 99999999T; do
    assert_fails 2 "needs a size" hopwalk info graph --memory "$size"
done
for count in -1 1.5 0x10 ' 1' nan k 18446744073709551616; do
    assert_fails 2 "needs a whole number" hopwalk info graph --seed "$count"
done
for words in "estimate graph --stat degree" "evaluate graph --stat degree --method rwwj" \
    "sample graph --method rwwj --nodes 9 -o small" "crawl --source false --stat degree --queries 99 --journal answers"; do
    read -ra call <<<"$words"
    # The library would take a 0 for the default. The other bounds are its own.
    assert_fails 2 "--chains must be at least 1" hopwalk "${call[@]}" --chains 0
    assert_fails 2 "--jump-rate must be above 0" hopwalk "${call[@]}" --jump-rate 0
    assert_fails 2 "below 1" hopwalk "${call[@]}" --jump-rate 1
done
assert_fails 1 "cannot keep temporary files in nowhere" hopwalk info graph --temp-dir nowhere
assert_fails 1 "hopwalk convert" hopwalk info edges
assert_fails 1 "add --force" hopwalk convert edges -o graph
assert_fails 1 "add --force" hopwalk export graph -o edges
assert_fails 1 "not a directory" hopwalk convert edges -o edges --force
assert_fails 1 "current directory" hopwalk convert edges -o . --force
assert_fails 1 "?[2J" hopwalk info $'\033[2J'

assert_equal "$(hopwalk exact graph --stat degree | sed -n 1p)" $'key\tvalue'
if command -v script >/dev/null; then
    assert_contains "$(script -qec 'hopwalk exact graph --stat degree' /dev/null </dev/null)" "key  "
    # At a terminal a broken pipe goes unreported, but not another error that has the same words.
    assert_equal "$(script -qec 'hopwalk walk graph --walks 100k --length 100 --quiet | true' /dev/null </dev/null)" ""
    assert_contains "$(script -qc 'hopwalk info "Broken pipe"' /dev/null </dev/null)" "hopwalk: "
fi

to_full_disk() {
    "$@" >/dev/full
}
to_closed_output() {
    "$@" >&-
}
to_closed_pipe() {
    "$@" | head -n 1
}
with_small_files() (
    ulimit -f 1
    "$@"
)
for words in --help "info graph" "export graph" "walk graph --walks 10 --length 10" \
    "estimate graph --stat degree --json"; do
    read -ra call <<<"$words"
    assert_fails 1 "No space left" to_full_disk hopwalk "${call[@]}"
    assert_fails 1 "cannot write standard output" to_closed_output hopwalk "${call[@]}"
done
assert_fails 1 "Broken pipe" to_closed_pipe hopwalk walk graph --walks 100k --length 100
assert_fails 1 "ulimit -f" with_small_files hopwalk convert edges -o other
assert_fails 1 "ulimit -f" with_small_files hopwalk export graph -o other
assert_equal "$(echo .[!.]* *)" ".[!.]* edges graph"
