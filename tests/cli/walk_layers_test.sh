# shellcheck shell=bash
# Weighted walks and metapaths: what they write, and what is refused.
# shellcheck source=tests/cli/lib.sh
source "$(dirname "$0")/lib.sh"

# Both layers have the ids 1 and 2. Every node has one edge and one link that weighs more than 0,
# but for the user 3, who has none.
printf '1 2 0.5\n2 3 0\n' >friends.txt
printf '1 2 7\n2 1 3\n1 1 0\n3 2 0\n' >plays.txt
hopwalk convert friends.txt --links plays.txt --edge-weights 3 --edge-weights links=3 -o music --quiet

for method in uniform nonbacktracking node2vec; do
    assert_equal "$(hopwalk walk music --length 3 --weighted --method $method)" \
        $'1 2 1 2\n2 1 2 1\n3'
done
across=(hopwalk walk music --length 2 --weighted --metapath 'target,aux')
expected=$'t:1 a:2 t:1\nt:2 a:1 t:2\nt:3'
assert_equal "$("${across[@]}")" "$expected"
assert_equal "$("${across[@]}" --part 1/2; "${across[@]}" --part 2/2)" "$expected"
assert_json '.steps == 4 and .first_aux_node == 3' "${across[@]}" -o walks.npy --json
assert_equal "$(tail -c 36 walks.npy | od -An -v -td4 | xargs)" '0 4 0 1 3 1 2 -1 -1'

# Paths that are sorted on disk keep the layers apart too.
long=(hopwalk walk music --walks 1 --length 3000000 --weighted --metapath 'target,aux')
assert_equal "$("${long[@]}" --memory 32M | tail -c 12)" 't:1 a:2 t:1'

# An id that looks as if it had a prefix gets one too, and a space in either layer brings tabs.
printf 'a:x\tb\n' >named.tsv
printf 'a:x\tThe Band\n' >likes.tsv
hopwalk convert named.tsv --links likes.tsv -o named --quiet
assert_equal "$(hopwalk walk named --length 1 --metapath target,aux)" $'t:b\nt:a:x\ta:The Band'

assert_contains "$(hopwalk walk music --length 3 --metapath target,aux,target 2>&1 >/dev/null)" \
    'leave out the last "target"'
hopwalk convert --links likes.tsv -o only-links --quiet 2>/dev/null
assert_fails 1 'so try --metapath target,aux' \
    hopwalk walk only-links --length 1 --metapath target,aux,target
assert_equal "$(hopwalk walk only-links --length 2 --metapath target,aux)" $'t:a:x\ta:The Band\tt:a:x'
assert_fails 2 '"artist" is neither' hopwalk walk music --length 1 --metapath target,artist
assert_fails 2 '"" is neither' hopwalk walk music --length 1 --metapath target,
assert_fails 2 'must start at the target' hopwalk walk music --length 1 --metapath aux,target
assert_fails 2 'at most 64' hopwalk walk music --length 1 --metapath "target$(printf ',aux%.0s' {1..64})"
assert_fails 2 'cannot follow a metapath' \
    hopwalk walk music --length 1 --metapath target,aux --method node2vec
assert_fails 1 'no edges in the auxiliary layer' \
    hopwalk walk music --length 1 --metapath target,aux,aux
assert_fails 1 --edge-weights hopwalk walk named --length 1 --weighted
assert_fails 1 --edge-weights hopwalk walk named --length 1 --weighted --metapath target,aux

printf '1 2 0\n' >zeros.txt
hopwalk convert zeros.txt --edge-weights 3 -o zeros --quiet
assert_json '.steps == 0' hopwalk walk zeros --length 5 --weighted --discard --json
assert_fails 1 'no links' hopwalk walk zeros --length 1 --metapath target,aux
