#!/usr/bin/env bash
# The example source against a mock of a paged API on loopback, which refuses some requests with 429.
source "$(dirname "$0")/lib.sh"

python3 -c 'import sys; sys.exit(sys.version_info < (3, 9))' || skip "the example needs Python 3.9"
export no_proxy=127.0.0.1 API_TOKEN=mock

# The ids need escaping in a URL, in JSON and in a shell.
hopwalk generate ba --nodes 120 --edges-per-node 2 -o plain --quiet
awk '!/^#/ { print "é&id=$(" $1 ")\té&id=$(" $2 ")" }' plain >edges
awk 'BEGIN { for (i = 0; i < 120; i++) print "é&id=$(" i ")\tclub/" i % 17 "?\\" }' >links
hopwalk convert edges --links links --separator tab --header no -o graph --quiet
# shellcheck disable=SC2016
start='é&id=$(5)'

servers=()
clean_up() {
    kill "${servers[@]}"
}

# serve_api PRIVATE LOG: sets `crawl` to the command that crawls the new server.
serve_api() {
    python3 "$SOURCE/tests/cli/crawl_mock_api.py" edges links "$1" >"$2" &
    servers+=($!)
    eventually grep -qsx '[0-9][0-9]*' "$2"
    crawl=(hopwalk crawl --start "$start" --queries 60 --stat mean-degree --json --no-sync --source
        "python3 \"\$SOURCE/tools/examples/http_source.py\" http://127.0.0.1:$(head -n 1 "$2")")
}

serve_api /dev/null open.log
API_TOKEN=wrong assert_fails 1 "gave an error: HTTP 401" "${crawl[@]}" --journal open.jsonl
"${crawl[@]}" --journal open.jsonl >crawled
assert_equal "$(jq -c '[.results, .queries]' crawled)" "$(hopwalk estimate graph --method frame \
    --start "$start" --queries 60 --stat mean-degree --json | jq -c '[.results, .queries]')"
assert_json ".retries == $(grep -c '^429' open.log) and .retries > 10" cat crawled
grep -q 'cursor=6' open.log || fail "no list had three pages"
assert_no_match '^425' open.log
assert_equal "$(grep '^200' open.log | sort | uniq -d)" ""

cut -f 1 links | awk 'NR % 4 == 0' >private
serve_api private private.log
"${crawl[@]}" --journal private.jsonl >/dev/null 2>&1
jq -r 'select(.answer.unavailable) | .question.id' private.jsonl | sort >refused
[[ -s refused ]] || fail "no private user was met"
# After a 403 the source checks that the site still answers. If it must wait then, it asks again.
assert_equal "$(wc -l <refused)" "$(grep -A 1 '^403' private.log | grep -c '^200')"
assert_equal "$(wc -l <refused)" "$(grep '^403' private.log | sort -u | wc -l)"
assert_equal "$(sort private | comm -13 - refused)" ""
