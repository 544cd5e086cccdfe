#!/bin/bash
# hopwalk-bench runs every group at a tiny size, and reads a peer's figures. Nothing here is timed.
# shellcheck source=tests/cli/lib.sh disable=SC2016
source "$(dirname "$0")/lib.sh"

# A sanitizer's own memory would be taken for an overrun budget.
sanitized && skip "resident sizes mean nothing under a sanitizer"

report=$(hopwalk-bench folder all --tiny \
    --peer Loader load clock 'test -s "$GRAPH"' \
    --peer Slow few-disk/10 'took ' 'test "$WALKS $LENGTH $THREADS" = "20 10 2" && echo took 0.002 s')
for words in "time over that of Loader" "bits an arc, zstd" "few, 2 threads over the plain CSR" \
    "over one walker at a time" "of the rate with --discard" "visits of bridge" "one cold walk" \
    "lowest share of the best speed" "time for ten times the edges" "parse to records" \
    "microseconds a question from the journal" "--presample, over the same without" \
    "half-width of triangles" "half-width of mean-distance" "grid, on the social graph" \
    "of the rate on packed pages" "time for ten times the rows" "bytes of remarks" \
    "weighted over unweighted, node2vec" "time from .npy" "time from Arrow"; do
    assert_contains "$report" "$words"
done
if "$(dirname "$HOPWALK")/hopwalk-python" -c 'import igraph' 2>/dev/null; then
    for words in "of the time of -o walks.npy" "times igraph's" "budgets of growth" \
        "as fast as that, from pairs" "in large jobs"; do
        assert_contains "$report" "$words"
    done
fi
# 200 steps in 2 ms.
grep -Eq '^Slow, few-disk.* 0\.002 .* 0\.1000 steps' <<<"$report" || fail "no peer's rate in: $report"

# A baseline is timed beside each command, and must walk alike.
social=(folder/*/communities.hw)
report=$(hopwalk-bench folder communities --tiny --baseline "$HOPWALK" --web "${social[0]}")
assert_contains "$report" "times the baseline's speed without the flag"
assert_contains "$report" "baseline: web, 20 x 500"
printf '#!/bin/sh\nexec hopwalk "$@" --seed 2\n' >reseeded
chmod +x reseeded
status=0
report=$(hopwalk-bench folder cold --tiny --baseline reseeded) || status=$?
assert_equal "$status" 1
assert_contains "$report" "BROKEN: its digest is not that of 'baseline: one cold walk"

# Of three runs, which take 5, 1 and 2 seconds by their own account, the median is shown.
printf '5\n1\n2\n' >turns
report=$(hopwalk-bench folder partitions --tiny --repeat 3 \
    --peer Uneven each-node = 'echo "=$(head -n 1 turns)" && sed -i 1d turns')
grep -Eq '^Uneven.* 2\.000 ' <<<"$report" || fail "no median in: $report"

assert_fails 1 "no such peer" hopwalk-bench folder partitions --tiny \
    --peer Broken each-node clock 'echo no such peer; exit 3'
assert_fails 1 "did not print its figures" hopwalk-bench folder partitions --tiny \
    --peer Silent each-node 'took ' true
assert_fails 2 "unknown group" hopwalk-bench folder everything
assert_fails 2 "large or social" hopwalk-bench folder --graph web
assert_fails 2 "whole number" hopwalk-bench folder --nodes many
