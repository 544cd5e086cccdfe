#!/usr/bin/env bash
# The four experiments on small generated stand-ins, and an interrupted one.
# shellcheck source=tests/cli/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=tests/cli/reports.sh
source "$SOURCE/tests/cli/reports.sh"

synthetic=(reproduce synthetic --scale 0.02 --runs 100 --budget 300 --quiet)
assert_json ".generated and .runs == 100
    and $(verdict "vsa1 converges") == \"held\"
    and $(verdict "rwt-rwa converges") == \"did not hold\"
    and $(verdict "always overestimates") == \"did not hold\"
    and $(verdict "vsa1 has a lower error than rw at low") == \"held\"" \
    hopwalk "${synthetic[@]}" -o synthetic --json
assert_contains "$(<synthetic/dataset.tsv)" $'target nodes\t4000\t200000'

for experiment in lbsn:0.01 amazon:0.0005 mtime:0.0005; do
    assert_json '.generated and (.results | length > 5)' hopwalk reproduce "${experiment%:*}" \
        --scale "${experiment#*:}" --runs 20 --budget 50 -o "${experiment%:*}" --json --quiet
done
for report in synthetic lbsn amazon mtime; do
    assert_report $report
    assert_marked $report
    assert_colours $report
    assert_equal "$(grep -cw frame $report/nrmse-by-questions.tsv)" 3
done
grep -q "crawl of Mtime is not available" mtime/index.html
[[ -s mtime/bridge-out-degree-ccdf-too-frequent.tsv ]] || fail "mtime lacks a figure"

# A job that is stopped after its first batch goes on, and ends in the same report.
hopwalk "${synthetic[@]}" -o resumed >/dev/null 2>&1 &
until compgen -G 'resumed.partial/*.sums' >/dev/null || [[ -e resumed ]]; do sleep 0.01; done
kill -KILL $!
wait $! || true
[[ ! -e resumed ]] || fail "the job ended before it could be stopped"
assert_json '.resumed_batches > 0' hopwalk "${synthetic[@]}" -o resumed --json
diff -r synthetic resumed

printf '%s\n' '1 2' '2 3' >edges.txt
hopwalk convert edges.txt -o flat --quiet >/dev/null
assert_fails 1 "has no links" hopwalk reproduce mtime flat -o refused
assert_fails 2 "cannot go with a dataset" hopwalk reproduce mtime flat --scale 0.5 -o refused
assert_fails 2 "choose synthetic" hopwalk reproduce amazn -o refused
assert_fails 2 "-o" hopwalk reproduce amazon

# Of 500 nodes, 200 form a ring with chords, 200 have only a link, and 100 have neither edge nor link.
seq 0 199 | awk '{ print $1, ($1 + 1) % 200; print $1, $1 * $1 % 199 }' >ring.txt
seq 0 399 | awk '{ print $1, $1 % 7 }' >links.txt
seq 0 499 >nodes.txt
hopwalk convert ring.txt --links links.txt --nodes nodes.txt -o gaps --quiet >/dev/null
gaps=(gaps --runs 250 --budget 400 --json --quiet --force -o gaps-report)
assert_json "$(verdict "without bias") == \"held+held\" and $(verdict "converges") == \"held+held\"
    and $(verdict "lower error than rw") == \"not testable\"
    and (.warnings[0] | contains(\"100 (20%) have none\"))
    and (.warnings[1] | contains(\"rw cannot reach 50%\"))" hopwalk reproduce amazon "${gaps[@]}"
assert_json "$(verdict "rwt-vsa is unbiased") == \"not testable+not testable\"
    and $(verdict "biased by the users with no link") == \"held\"" \
    hopwalk reproduce mtime "${gaps[@]}"
assert_json "$(verdict "vsa1 converges") == \"held\" and $(verdict "rw is trapped") == \"not testable\"" \
    hopwalk reproduce synthetic "${gaps[@]}"

# Nodes 500 to 699 form pairs with no link, which a chain of rwt-vsa that starts there never leaves.
seq 500 699 | paste -d ' ' - - >>ring.txt
hopwalk convert ring.txt --links links.txt -o gaps --force --quiet >/dev/null
assert_json "$(verdict "without bias") == \"held+not testable\"" hopwalk reproduce amazon "${gaps[@]}"

# On three nodes most claims cannot be tested, and say so.
hopwalk convert edges.txt --links edges.txt -o tiny --quiet >/dev/null
assert_json "(.generated | not) and $(verdict "better connected") == \"not testable\"" \
    hopwalk reproduce mtime tiny --runs 2 --budget 20 -o tiny-report --json --quiet
assert_report tiny-report
