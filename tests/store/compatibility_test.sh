# shellcheck shell=bash
# The datasets under fixtures/format-1 were written by the first release and are never rewritten. Each
# must open with the content of the text that it was made from.
# shellcheck source=tests/cli/lib.sh
source "$(dirname "$0")/../cli/lib.sh"

text=$FIXTURES/format-1/source
hopwalk convert "$text/target.tsv" --directed --aux "$text/aux.tsv" --links "$text/links.tsv" \
    --places "$text/places.tsv" --aux-weights "$text/weights.tsv" --attrs "$text/attributes.tsv" \
    -o fresh --quiet

for codec in packed zstd; do
    old=$FIXTURES/format-1/$codec.hw
    assert_json '.fingerprint == "e8c07e49d3de35cb"' hopwalk verify "$old" --json
    assert_json ".format_version == 1 and .codec == \"$codec\" and .target.nodes == 11
        and .target.arcs == 12 and .aux.edges == 4 and .links.edges == 10" hopwalk info "$old" --json
    for layer in target aux links; do
        assert_equal "$(hopwalk export "$old" --layer $layer | sort)" "$(sort "$text/$layer.tsv")"
    done
    assert_json '.results[0].value == 4' hopwalk exact "$old" --stat attr:legs --json
    assert_json '[.results[].key] | sort == ["fish", "insect", "mammal"]' \
        hopwalk exact "$old" --stat attr:class --json
    # Between them these read every derived column.
    for method in rwt-rwa rwt-vsa vsa2 rrzi-vsa; do
        job=(--stat 'degree,in-degree,out-degree' --method "$method" --budget 2000 --json)
        assert_equal "$(hopwalk estimate "$old" "${job[@]}" 2>/dev/null | jq -c .results)" \
            "$(hopwalk estimate fresh "${job[@]}" 2>/dev/null | jq -c .results)"
    done
    assert_json '.digest == "ce2df4b6566ba09a"' hopwalk walk "$old" --walks 100 --length 20 --discard --json
done
assert_json '.fingerprint == "e8c07e49d3de35cb"' hopwalk info fresh --json
