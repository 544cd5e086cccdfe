#!/usr/bin/env bash
# hopwalk pagerank: each flag reaches the library, and bad requests get clear errors.
source "$(dirname "$0")/lib.sh"

printf 'a\tb\t3\na\tc\t1\nd, e\ta\t1\n' >arcs.tsv
printf 'a\tx\nb\tx\nb\ty\n' >links.tsv
hopwalk convert arcs.tsv --separator tab --directed --edge-weights 3 --links links.tsv -o small \
    --quiet
printf 'b\na\n' >ids.txt
printf '1\n0\n' >numbers.txt
rank=(hopwalk pagerank small)

# scores EXPECTED FLAG...: the rows are the object's nodes, with its scores to within 1%.
scores() {
    assert_json "$1 as \$true | (.results | length) == (\$true | length) and
        all(.results[]; (.score / \$true[.node] - 1 | fabs) < 0.01)" \
        "${rank[@]}" --restart 0.5 --within 0.005 --json "${@:2}"
}
# From a, half of the walks take one step, to a dead end.
scores '{a: (2/3), b: (1/6), c: (1/6)}' --start a
scores '{a: (2/3), b: (1/4)}' --start a --weighted --top 2
scores '{b: 0.5, c: 0.5}' --start b,c
scores '{"d, e": (4/7)}' --start 'd, e' --top 1
assert_json '[.results[].node] == ["b", "a"]' "${rank[@]}" --start b --undirected --restart 0.5 \
    --top 2 --json
assert_json '[.results[].node] == ["y"]' "${rank[@]}" --start a --metapath target,aux \
    --exclude-neighbours --json

"${rank[@]}" --starts ids.txt >rows
assert_equal "$(head -n 2 rows)" $'start\tnode\tscore\tlow\thigh\n'"$("${rank[@]}" --start b | sed 1d)"
assert_equal "$(sed 1,2d rows)" "$("${rank[@]}" --start a | sed 1d)"
assert_contains "$("${rank[@]}" --start-numbers numbers.txt -o rows.gz 2>&1)" 'rows.gz: 2 queries'
zcat rows.gz | cmp - rows
assert_json '.queries == 2' "${rank[@]}" --starts ids.txt -o rows.tsv --json

: >empty.txt
assert_fails 1 '"z"' "${rank[@]}" --start a,z
assert_fails 1 'empty.txt' "${rank[@]}" --starts empty.txt
assert_fails 2 'empty item' "${rank[@]}" --start a,,b
assert_fails 2 'as text' "${rank[@]}" --start a -o rows.npy
assert_fails 2 'give one of' "${rank[@]}"
assert_fails 2 'give one of' "${rank[@]}" --start a --starts ids.txt
for flag in top restart within; do
    assert_fails 2 "--$flag must be" "${rank[@]}" --start a "--$flag" 0
done
assert_fails 2 'between 0 and 1' "${rank[@]}" --start a --restart 1
assert_fails 2 'cannot share stdout' "${rank[@]}" --start a -o - --json
