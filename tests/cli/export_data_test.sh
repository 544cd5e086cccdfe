#!/usr/bin/env bash
# Public edge lists give their known counts, and come back from export edge for edge.
source "$(dirname "$0")/lib.sh"
need_data
DATA=$HOPWALK_DATA

# edges FILE RULE: the distinct pairs of integers in a file. Under the rule "links" they are as
# written, "arcs" drops self-loops, and "edges" also puts the lower id first.
edges() {
    gzip -dcf "$1" | tr ',\r' '  ' | awk -v rule="$2" '
        $1 !~ /^[0-9]+$/ || (rule != "links" && $1 == $2) { next }
        rule == "edges" && $1 + 0 > $2 + 0 { print $2 "\t" $1; next }
        { print $1 "\t" $2 }' | sort -u
}

# same LAYER FILE RULE
same() {
    hopwalk export net --layer "$1" | sort >exported.txt
    [[ -s exported.txt ]] || fail "nothing was exported for $2"
    edges "$DATA/$2" "$3" | cmp - exported.txt || fail "the export differs from $2"
}

checked=0
while read -r line; do
    read -ra words <<<"$(jq -r .convert <<<"$line")"
    [[ ${words[0]} =~ ^(snap|lastfm|filmtrust)/ ]] || continue
    (cd "$DATA" && hopwalk convert "${words[@]}" -o "$OLDPWD/net" --force --quiet --memory 32M)
    assert_json ". as \$info | $line.info | to_entries
        | all(. as \$fact | \$info | getpath(\$fact.key / \".\") == \$fact.value)" \
        hopwalk info net --components --json
    rule=edges
    [[ $line != *--directed* ]] || rule=arcs
    same target "${words[0]}" $rule
    for i in "${!words[@]}"; do
        [[ ${words[i]} != --aux ]] || same aux "${words[i + 1]}" edges
        [[ ${words[i]} != --links ]] || same links "${words[i + 1]}" links
    done
    checked=$((checked + 1))
done <"$DATA/expected.jsonl"
((checked >= 9)) || fail "only $checked datasets were checked"
