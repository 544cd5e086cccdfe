#!/usr/bin/env bash
# Every `sh` block of the manual runs as written, top to bottom of its page, in an empty folder.
source "$(dirname "$0")/lib.sh"

commands=0
for page in "$SOURCE"/README.md "$SOURCE"/docs/*.md; do
    name=$(basename "$page" .md)
    mkdir "$name"
    blocks sh "$page" >"$name.sh"
    (cd "$name" && bash -eux "../$name.sh" </dev/null >"../$name.log" 2>&1) ||
        fail "$page: $(tail -n 20 "$name.log")"
    commands=$((commands + $(grep -c '^+* hopwalk' "$name.log" || true)))
    rm -r "$name"

    while read -r link; do
        [[ -e $(dirname "$page")/$link ]] || fail "$page links to $link, which does not exist"
    done < <({ grep -oE '\]\([^)#:]+[)#]' "$page" || (($? == 1)); } | sed -E 's/^..(.*).$/\1/')
done
((commands > 0)) || fail "no command was found"
