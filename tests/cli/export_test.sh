#!/usr/bin/env bash
# info and export from the command line: every form of export, and the usual mistakes.
source "$(dirname "$0")/lib.sh"

printf 'b a\na b\nb c\n007 7\nz z\n' >follows.txt
printf 'a 10\nz 10\nz 30\n' >fans.txt
printf '10 20\n' >cast.txt
hopwalk convert follows.txt --directed --links fans.txt --aux cast.txt --header no -o net --quiet

assert_json '.target == {nodes: 6, edges: 3, arcs: 4, isolated: 1, non_isolated: 5, mean_degree: 1}
    and .aux.edges == 1 and .links.edges == 3 and .links.isolated_target_nodes == 1
    and .sources[0].name == "follows.txt" and .options.directed and .left_out["self-loops"] == 1' \
    hopwalk info net --json
assert_json '.target.components == 3 and .target.largest_component == 3
    and .target.largest_component_edges == 2 and .target.largest_component_arcs == 3
    and .links.cut_off_aux_nodes == 1 and .links.cut_off_target_nodes == 0' \
    hopwalk info net --components --json
assert_contains "$(hopwalk info net)" $'target.nodes\t6'

lines() { "$@" | tr '\t\n' '>,'; }
assert_equal "$(lines hopwalk export net)" 'a>b,b>a,b>c,007>7,'
assert_equal "$(lines hopwalk export net --undirected)" '7>007,a>b,b>c,'
assert_equal "$(lines hopwalk export net --layer aux)" '10>20,'
assert_equal "$(lines hopwalk export net --layer links)" 'a>10,z>10,z>30,'
assert_equal "$(lines hopwalk export net --format ids)" '7,a,b,c,z,007,'

banner='%%MatrixMarket matrix coordinate pattern'
assert_equal "$(lines hopwalk export net --format mtx)" "$banner general,6 6 4,2 3,3 2,3 4,6 1,"
hopwalk export net --undirected -o net.mtx.gz
assert_equal "$(lines gzip -dc net.mtx.gz)" "$banner symmetric,6 6 3,3 2,4 3,6 1,"
assert_equal "$(lines hopwalk export net --layer links --format mtx)" \
    "$banner general,6 3 3,2 1,5 1,5 3,"

# array FILE: the numbers after a .npy header.
array() {
    local header
    header=$(od -An -tu2 -j8 -N2 "$1")
    od -An -v -td8 -j$((header + 10)) "$1" | xargs
}
assert_json '.rows == 6 and .columns == 3 and .entries == 3' \
    hopwalk export net --layer links --format csr -o arrays --json
assert_equal "$(array arrays/shape.npy)" '6 3'
assert_equal "$(array arrays/indptr.npy)" '0 0 1 1 1 3 3'
assert_equal "$(array arrays/indices.npy)" '0 0 2'

# The edges and the ids together rebuild the target.
hopwalk export net -o edges.tsv.zst
hopwalk export net --format ids -o ids.txt
hopwalk convert edges.tsv.zst --nodes ids.txt --directed --header no -o again --quiet
hopwalk convert follows.txt --directed --header no -o alone --quiet
assert_equal "$(hopwalk info again --json | jq .fingerprint)" \
    "$(hopwalk info alone --json | jq .fingerprint)"

assert_fails 1 '--force' hopwalk export net --format ids -o ids.txt
assert_fails 1 '--force' hopwalk export net --format csr -o arrays
hopwalk export net --format csr -o arrays --force
touch arrays/notes.txt
assert_fails 1 'arrays' hopwalk export net --format csr -o arrays --force
[[ -e arrays/notes.txt ]] || fail "--force removed a file that hopwalk did not write"
assert_fails 2 'directory' hopwalk export net --format csr
assert_fails 2 '--format csr' hopwalk export net -o net.npy
assert_fails 2 'no ids of their own' hopwalk export net --layer links --format ids
assert_fails 2 '-o FILE' hopwalk export net --json
assert_fails 0 'no edges' hopwalk export alone --layer aux

# Components that cannot fit are refused with a budget that does.
printf '%s\n' "$banner general" '8000000 8000000 1' '1 2' >wide.mtx
hopwalk convert wide.mtx -o wide --quiet
assert_fails 1 'give --memory' hopwalk info wide --components --memory 32M
enough=$(hopwalk info wide --components --memory 32M 2>&1 | sed 's/.*--memory \([0-9]*M\).*/\1/') || true
assert_json '.target.components == 7999999' hopwalk info wide --components --memory "$enough" --json
