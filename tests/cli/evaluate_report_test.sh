#!/usr/bin/env bash
# evaluate -o, its parts, and the plot of an estimate.
# shellcheck source=tests/cli/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=tests/cli/reports.sh
source "$SOURCE/tests/cli/reports.sh"

barbell graph 0.005
job=(graph --stat "degree-ccdf,mean-degree" --method "rw,rwt-vsa,bridge" --budget "200,50%"
    --alpha "1,10" --runs 40 --chains 2 --quiet)

# One process, with a report or without, and three merged parts give the same table.
hopwalk evaluate "${job[@]}" >plain.tsv
hopwalk evaluate "${job[@]}" -o whole >whole.tsv
for part in 1 2 3; do
    hopwalk evaluate "${job[@]}" --part $part/3 -o part$part
done
hopwalk merge part3 part1 part2 -o merged --quiet >merged.tsv
for table in whole.tsv merged.tsv whole/results.tsv; do
    cmp plain.tsv $table
done
diff -r whole merged
assert_report whole
assert_marked whole
assert_equal "$(wc -l <whole/summary.tsv)" $((1 + 2 * 5 * 2))
assert_colours whole

# A single value has a table, and a figure only against the budget.
assert_equal "$(cd whole && echo *.gp)" "$(echo degree-ccdf-{estimates,nrmse}-{200,500}.gp \
    {degree-ccdf,mean-degree}-nrmse-by-budget.gp)"
assert_equal "$(grep ^mean-degree whole/values.tsv | cut -f2,3,6,7 | xargs printf '%s %s %.5g %.5g\n')" \
    "$(grep ^mean-degree plain.tsv | cut -f2,3,7,8 | xargs printf '%s %s %.5g %.5g\n')"

assert_fails 1 "part 2 of 3 is missing" hopwalk merge part1 part3 -o broken
hopwalk evaluate "${job[@]}" --burn-in 5 --part 2/3 -o other
assert_fails 1 "differ in their burn-in" hopwalk merge part1 other part3 -o broken
assert_fails 2 "--part needs -o" hopwalk evaluate "${job[@]}" --part 1/3
assert_fails 2 "rwx" hopwalk evaluate graph --stat degree --method rwx -o broken
assert_fails 1 "--force" hopwalk evaluate "${job[@]}" -o whole
[[ ! -e broken && ! -e broken.partial ]] || fail "a refused job left files"

# More parts than runs: some are empty.
for part in 1 2 3; do
    hopwalk evaluate graph --stat degree --method uni --runs 2 --part $part/3 -o few$part --quiet
done
assert_json '.runs == 2' hopwalk merge few1 few2 few3 -o few --json --quiet

# Names that would run a command, or be markup, if they were not kept as text.
# shellcheck disable=SC2016
name='`touch ran`<b>'
printf '%s\n' 'a b' 'b c' 'c a' 'c d' >edges.txt
printf '%s\t%s\n' id "$name" a "$name" b "$name" c @data d 'x_1^2' >attributes.txt
hopwalk convert edges.txt --attrs attributes.txt --header yes -o "$name" --quiet >/dev/null
hopwalk evaluate "$name" --stat "attr:$name" --method rw,uni --budget 20,40 --runs 30 \
    -o named --quiet >/dev/null
hopwalk estimate "$name" --stat "attr:$name" --plot band --quiet >/dev/null
for report in named band; do
    assert_report $report
    assert_no_match -E '<b>|Generated' $report/index.html
    grep -qF "$name" $report/results.tsv
done
assert_equal "$(find . -name ran)" ""

# The band's table holds the estimate's own numbers.
hopwalk estimate graph --stat degree-ccdf --plot ccdf --quiet >estimate.tsv
assert_report ccdf
assert_equal "$(sed -n 2p ccdf/degree-ccdf.tsv | cut -f2-5 | xargs printf '%.5g ')" \
    "$(sed -n 2p estimate.tsv | cut -f1-4 | xargs printf '%.5g ')"

# Without gnuplot the rest is written, and the scripts draw the same figures later.
env PATH=/nonexistent "$HOPWALK" evaluate "${job[@]}" -o bare 2>warning.txt >/dev/null
assert_contains "$(<warning.txt)" "gnuplot-nox"
assert_equal "$(find bare -name '*.svg')" ""
if type -P gnuplot >/dev/null; then
    (cd bare && gnuplot --default-settings ./*.gp 2>/dev/null)
    diff -r --exclude index.html whole bare
fi
