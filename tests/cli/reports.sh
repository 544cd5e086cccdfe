# shellcheck shell=bash
# What the tests of reports share. Source it after lib.sh.

# barbell DATASET SCALE
barbell() {
    hopwalk generate barbell --scale "$2" -o "$1.dumps" --quiet
    hopwalk convert "$1.dumps/target.txt" --aux "$1.dumps/aux.txt" --links "$1.dumps/links.txt" \
        -o "$1" --quiet >/dev/null
}

# assert_report DIR: the page needs nothing from outside, and every file that it names is there.
assert_report() {
    local file
    [[ -s $1/index.html && ! -e $1.partial ]] || fail "$1 is not a finished report"
    grep -qE '<figure>|values.tsv' "$1/index.html" || fail "$1 has no figure, and no single values"
    while read -r file; do
        [[ -s $1/$file ]] || [[ $file == *.svg && -z $(type -P gnuplot) ]] || fail "$1 lacks $file"
    done < <(grep -oE '(src|href)="[^"]*"' "$1/index.html" | cut -d'"' -f2)
    assert_no_match -wiE 'nan|inf' "$1"/*.tsv "$1/index.html"
}

# assert_marked DIR: the page and every figure say that the data is generated.
assert_marked() {
    grep -q 'Generated data' "$1/index.html" || fail "$1 is not marked as generated"
    local script
    for script in "$1"/*.gp; do
        grep -q 'generated data' "$script" || fail "$script is not marked as generated"
    done
}

# assert_colours DIR: a method has one colour in all the figures, and no two methods have the same.
assert_colours() {
    local pairs column
    pairs=$(sed -nE 's/.*rgb "(#[0-9A-F]+)".* title "([^ "]+).*/\2 \1/p' "$1"/*.gp | sort -u)
    [[ $pairs == *$'\n'* ]] || fail "$1 does not draw two methods"
    for column in 1 2; do
        assert_equal "$(cut -d' ' -f$column <<<"$pairs" | sort | uniq -d)" ""
    done
}

# verdict WORDS: a jq filter for the verdict on the one claim with those words.
verdict() {
    echo "([.results[] | select(.claim | contains(\"$1\")) | .verdict] | join(\"+\"))"
}
