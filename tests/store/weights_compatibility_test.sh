# shellcheck shell=bash
# The datasets under fixtures/format-1-weights were written by the first release that had weights on
# edges, and are never rewritten. Each must open with the content of the text that it was made from,
# and damage to any file of its weights must be found.
# shellcheck source=tests/cli/lib.sh
source "$(dirname "$0")/../cli/lib.sh"

fingerprint=b6de40ff403b8739
unweighted=6bf6de8b529b9ddc
text=$FIXTURES/format-1-weights/source
inputs=("$text/target.tsv" --directed --aux "$text/aux.tsv" --links "$text/links.tsv" --json --quiet)
assert_json ".fingerprint == \"$fingerprint\"" hopwalk convert "${inputs[@]}" -o fresh \
    --edge-weights 3 --edge-weights aux=3 --edge-weights links=3
assert_json ".fingerprint == \"$unweighted\"" hopwalk convert "${inputs[@]}" -o plain

for codec in packed zstd; do
    old=$FIXTURES/format-1-weights/$codec.hw
    assert_json ".fingerprint == \"$fingerprint\"" hopwalk verify "$old" --json
    assert_json '.format_version == 1 and .target.edge_weights.max == 1000000
        and .aux.edge_weights == {min: 0, max: 4, mean: 1.25, zeros: 2}' hopwalk info "$old" --json
    for layer in target aux links; do
        assert_equal "$(hopwalk export "$old" --layer $layer | sort)" "$(sort "$text/$layer.tsv")"
    done
    assert_contains "$(hopwalk export "$old" --undirected)" $'ant\tbee\t2.75\n'
    assert_equal "$(hopwalk walk "$old" --length 9 --quiet)" "$(hopwalk walk plain --length 9 --quiet)"
    # In a thousand steps, the alias table leads from each node along its heavy arcs alone.
    steps=$(hopwalk walk "$old" --weighted --walks 6000 --length 1 --quiet | awk 'NF == 2 { print $1 ">" $2 }')
    assert_equal "$(sort <<<"$steps" | uniq -c | awk '$1 > 100 { print $2 }' | xargs)" \
        "ant>cat bee>ant dog>ant dog>eel eel>fox"
done

# A reader that knows nothing of weights needs nothing of them, and sees the graph without them.
assert_json ".fingerprint == \"$unweighted\" and .requires == [] and all(.sections[]; .required != true)" \
    tail -n +2 fresh/manifest

damaged=0
for file in fresh/*-{edge-weights,alias}.0.shard; do
    cp "$file" whole
    printf '\xa5' | dd of="$file" bs=1 seek=17 conv=notrunc status=none
    assert_fails 1 "${file#fresh/}" hopwalk verify fresh
    [[ $file != fresh/out-edge* ]] || assert_fails 1 "${file#fresh/}" hopwalk export fresh
    mv whole "$file"
    damaged=$((damaged + 1))
done
assert_equal $damaged 10
