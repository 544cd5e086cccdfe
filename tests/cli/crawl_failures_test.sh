#!/usr/bin/env bash
# Each way in which a source program can fail gets its own message, and leaves the journal usable.
# shellcheck disable=SC2016
source "$(dirname "$0")/lib.sh"

# crawl SOURCE [FLAG...]
crawl() {
    hopwalk crawl --start 1 --queries 20 --stat mean-degree --journal journal --source "$@"
}

# refused WORDS SOURCE [FLAG...]: the source gives one good answer, and then fails.
refused() {
    rm -f journal
    assert_fails 1 "$1" crawl "read -r _; echo '{\"neighbours\":[2,3]}'; read -r _; $2" "${@:3}"
    assert_equal "$(jq -c 'select(.answer).answer' journal)" '{"neighbours":[2,3]}'
}

is_gone() {
    [[ ! -e /proc/$1 ]] || grep -qs '^State:.*Z' "/proc/$1/status"
}

refused "exited with status 0 without an answer. journal keeps 1 answer," 'exit'
refused "did not find a command" 'no-such-program'
refused "in the middle of a line: '{\"neigh'" 'printf "{\"neigh"'
refused "closed its standard output" 'exec sleep 60 >&-'
refused "exited with status 4" 'sleep 60 2>&- & echo $! >helper; exit 4'
kill "$(<helper)"
refused "not a JSON object: 'Traceback'" 'echo Traceback; cat'
refused "not a JSON object: '\\x1b[2J'" 'printf "\033[2J\n"'
refused 'gave an error: no  [2Jkey' 'printf "%s\n" "{\"error\":\"no\\n\\u001b[2Jkey\"}"'
refused "more than one line" 'printf "{}\n{}\n"; cat'
refused "after 100 retries" 'while echo "{\"retry_after\":0}"; do read -r _; done' --timeout 1
refused "longer than the limit of 30 MiB" 'yes | tr -d "\n"'
refused "does not fit the memory budget" 'yes | tr -d "\n"' --memory 32M
refused "did not end it with a line break" 'printf {}; cat >/dev/null' --timeout 1
# A source that hangs is ended with all its processes, even if they ignore SIGTERM.
refused "no answer in 1 s" 'trap "" TERM; sleep 60 & echo $! >helper; wait' --timeout 1
eventually is_gone "$(<helper)"
rm journal
assert_fails 1 "before it had read the question" crawl 'echo {}; sleep 60'

# An answer whose ids outgrow the budget is kept, and a larger budget goes on from it.
rm journal
many='read -r _; echo "{\"neighbours\":[$(seq -s , 2 400000)]}"; while read -r _; do echo {}; done'
assert_fails 1 "the journal keeps the answers" crawl "$many" --memory 32M
assert_json '.listed == 400000 and .asked < .queries' crawl 'while read -r _; do echo {}; done' --json

# Ids stay text.
rm journal
cat >answer <<'ANSWER'
{"neighbours":["1","$(touch made)","`touch made`","'; touch made; '"]}
ANSWER
crawl 'while read -r _; do cat answer; done' >/dev/null 2>&1
assert_equal "$(wc -l <journal)" 5
[[ ! -e made ]] || fail "an id was run"

# The second crawl here is started by the source of the first.
rm journal
assert_fails 1 "another crawl is using the journal" \
    crawl 'hopwalk crawl --start 1 --queries 20 --stat mean-degree --journal journal --source cat'
assert_fails 1 "answer exists and is not a journal" \
    hopwalk crawl --start 1 --queries 20 --stat mean-degree --journal answer --source cat --force

rm journal
for rate in 5 5/week 0/s -1/s /s; do
    assert_fails 2 "--rate" crawl cat --rate="$rate"
done
assert_fails 2 "--timeout must be above 0" crawl cat --timeout 0
assert_fails 2 "--region takes four numbers" crawl cat --region 1,2,3
assert_fails 2 "--journal FILE is required" hopwalk crawl --source cat --queries 9 --stat degree
assert_fails 2 "walkabout" crawl cat --method walkabout
[[ ! -e journal ]] || fail "wrong usage left a journal"
