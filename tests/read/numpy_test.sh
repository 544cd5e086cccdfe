#!/usr/bin/env bash
# Arrays and sparse matrices, as NumPy and SciPy save them, give the dataset that the text gives.
source "$(dirname "$0")/../cli/lib.sh"

/usr/bin/python3 "$SOURCE/tests/read/numpy_files.py" 2>errors || {
    grep -q ModuleNotFoundError errors || fail "$(<errors)"
    skip "NumPy or SciPy is missing"
}

# fingerprint ARGUMENT...: of a conversion without warnings.
fingerprint() {
    hopwalk convert "$@" --directed -o graph --force --json --quiet --memory 32M |
        jq -er 'select(.warnings == []) | .fingerprint'
}
# exports EXPECTED ARGUMENT...
exports() {
    hopwalk convert "${@:2}" --directed -o graph --force --quiet
    assert_equal "$(hopwalk export graph | xargs)" "$1"
}
# refuses WORDS ARGUMENT...
refuses() {
    assert_fails 1 "$1" hopwalk convert "${@:2}" -o refused
}

plain=$(fingerprint edges.txt)
for file in plain/*; do
    assert_equal "$file $(fingerprint "$file")" "$file $plain"
done
assert_equal "$(fingerprint named.npz --member edge_index.npy)" "$plain"
assert_equal "$(fingerprint weighted/C-0.npy --columns 1,2)" "$plain"
weighted=$(fingerprint edges.txt --edge-weights 3)
for file in weighted/*; do
    assert_equal "$file $(fingerprint "$file" --edge-weights 3)" "$file $weighted"
    assert_equal "$file $(gzip -1 <"$file" | fingerprint - --edge-weights 3)" "$file $weighted"
done
plain=$(fingerprint edges.txt --nodes nodes.txt)
weighted=$(fingerprint edges.txt --nodes nodes.txt --edge-weights 3)
for file in sparse/*; do
    assert_equal "$file $(fingerprint "$file")" "$file $plain"
    assert_equal "$file $(fingerprint - --edge-weights weight <"$file")" "$file $weighted"
done
assert_equal "$(fingerprint sparse --member coo.npz)" "$plain"

refuses "2 x 2, so it can be read in several ways" square.npy
exports "0 1 2 3" square.npy --format edges
exports "0 2 1 3" square.npy --format edge-index
exports "0 1 1 2" adjacency.npy --format matrix
exports "ann Zoë 李 bo Zoë 李" names.npy
assert_json '.target.nodes == 8' hopwalk convert names.npy --nodes list.npy -o listed --json --quiet
exports "1 2" zero.npz
exports "0 1 0 1 2 3" zero.npz --edge-weights weight
assert_json '[.target.nodes, .aux.nodes, .links.edges] == [2, 3, 2]' \
    hopwalk convert --links wide.npz -o wide --json --quiet
refuses "the weight at (1, 2) is negative" --links wide.npz --edge-weights weight
refuses "one list of values" list.npy
refuses "pickled" objects.npy
refuses "more than two dimensions" cube.npy
refuses "neither integers" complex.npy
refuses "format 'bsr'; save matrix.tocsr()" bsr.npz
refuses "format 'dia'" dia.npz
refuses "edge_index.npy, x.npy" named.npz
refuses "no NumPy array" edges.txt --format edge-index
assert_fails 2 "--columns 1,2" hopwalk convert weighted/C-0.npy -o refused

for file in damaged/*; do
    refuses damaged "$file"
    refuses damaged - <"$file"
done

printf 'PAR1\25\4\25' >edges.parquet
refuses "hopwalk.convert(aux_nodes=duckdb.read_parquet('edges.parquet')" edges.txt --aux-nodes edges.parquet
printf 'ARROW1\0\0' >edges.feather
refuses "pyarrow.feather.read_table('FILE')" - <edges.feather
