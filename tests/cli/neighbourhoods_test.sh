#!/usr/bin/env bash
# hopwalk neighbourhoods: each flag reaches the library, and bad requests get clear errors.
source "$(dirname "$0")/lib.sh"

printf 'a b 1\na c 0\nb d 1\ne a 1\n' >arcs.txt
printf 'a x\nb x\n' >links.txt
hopwalk convert arcs.txt --directed --edge-weights 3 --links links.txt -o small --quiet
hopwalk generate ba --nodes 2000 --edges-per-node 4 -o - --quiet | hopwalk convert - -o ba --quiet
echo a >a.txt
echo 0 >0.txt

# drawn FLAG...: the lines from the small graph, sorted and on one line.
drawn() {
    hopwalk neighbourhoods small "$@" | sort | tr '\t\n' ' ;'
}
assert_equal "$(drawn --starts a.txt --fanout all,5)" '0 1 a b;0 1 a c;0 2 b d;'
assert_equal "$(drawn --start-numbers 0.txt --fanout all)" '0 1 a b;0 1 a c;'
assert_equal "$(drawn --starts a.txt --fanout all --undirected)" '0 1 a b;0 1 a c;0 1 a e;'
assert_equal "$(drawn --starts a.txt --fanout 3 --weighted --replace)" '0 1 a b;0 1 a b;0 1 a b;'
assert_equal "$(drawn --starts a.txt --fanout all,all --metapath target,aux)" \
    '0 1 t:a a:x;0 2 a:x t:a;0 2 a:x t:b;'
assert_equal "$(drawn --fanout all --batch-size 2)" '0 1 a b;0 1 a c;0 1 b d;2 1 e a;'

job=(hopwalk neighbourhoods ba --fanout '3,2' --batch-size 300)
"${job[@]}" --shuffle >whole
assert_different "$("${job[@]}" | cksum)" "$(cksum <whole)"
assert_contains "$("${job[@]}" --shuffle -o whole.gz --strategy sweeps 2>&1)" \
    "wrote whole.gz: 7 batches, $(wc -l <whole) edges"
zcat whole.gz | cmp - whole
for part in 1 2; do "${job[@]}" --shuffle --part "$part/2"; done | sort -snk1,1 | cmp - whole
assert_json ".batches == 7 and .edges == $(wc -l <whole)" "${job[@]}" --shuffle --discard --json

: >empty.txt
printf 'a\nz\n' >unknown.txt
assert_fails 1 'row 2: small has no node with the id "z"' drawn --fanout 2 --starts unknown.txt
assert_fails 1 'empty.txt' drawn --fanout 2 --starts empty.txt
assert_fails 2 'not both' drawn --fanout 2 --starts a.txt --start-numbers 0.txt
assert_fails 2 '--fanout N[,N...] is required' drawn
for fanout in 0 2,-1 many; do
    assert_fails 2 "needs 'all' or a whole number above 0" drawn --fanout "$fanout"
done
assert_fails 2 'at least 1' drawn --fanout 2 --batch-size 0
assert_fails 2 'cannot share stdout' drawn --fanout 2 --json
assert_fails 2 'as text' drawn --fanout 2 -o edges.npy
assert_fails 1 'no weights' hopwalk neighbourhoods ba --fanout 2 --weighted
assert_fails 1 '--memory' hopwalk neighbourhoods ba --fanout 10k --replace --memory 32M -o large
[[ ! -e large ]] || fail "a refused job left its output"
