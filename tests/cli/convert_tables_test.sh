#!/usr/bin/env bash
# convert on tables whose columns are not all in their text, and the flags that settle a warning.
source "$(dirname "$0")/lib.sh"

# put PATH TEXT: printf expands the text's escapes.
put() {
    mkdir -p "$(dirname "$1")"
    printf '%b' "$2" >"$1"
}

convert() {
    hopwalk convert "$@" -o out --force --quiet 2>said || { cat said >&2 && return 1; }
}

# gives EDGES ARGUMENT...: the target's export, with spaces for tabs and commas for line ends, and no
# warning.
gives() {
    convert "${@:2}"
    assert_equal "$(<said)" ""
    assert_equal "$(hopwalk export out | tr '\t' ' ' | paste -sd,)" "$1"
}

# warns WORDS ARGUMENT...
warns() {
    convert "${@:2}"
    assert_contains "$(<said)" "$1"
}

has_mean() {
    assert_json "(.results[0].value - $2) | fabs < 1e-9" hopwalk exact out --stat "attr:$1" --json
}

# Columns in folders' names.
long=part-00000-3f2a9c1e-7b64-4d08-a5c3-91e0d2b7f6aa-c000.csv
put "named/day=2/from=a%2Fb/$long" 'to,weight\nc,5\nd,7\n'
put "named/day=3/from=c/$long" 'to,weight\nd,8\n'
gives 'c d,a/b c,a/b d' named --directed
gives 'c d 8,a/b c 5,a/b d 7' named --directed --edge-weights weight
gives 'c d 3,a/b c 2,a/b d 2' named/*/*/part-* --directed --edge-weights day
gives 'c d' named/day=3/from=c/ --directed
tar czf named.tgz named
gives 'c a/b,d c,d a/b' named.tgz --directed --columns to,from
assert_json '.sources[0].columns_used == [{role: "from", number: null, name: "from"},
    {role: "to", number: 1, name: "to"}]' hopwalk convert named -o out --force --json

put bare/dst=1/000000_0 '2\x015\n3\x017\n'
put bare/dst=2/000000_0 '3\x018\n'
warns "add --columns 1,dst, and if not, --columns 1,2" bare --directed
gives '2 1,3 1,3 2' bare --directed --columns 1,dst
gives '2 5,3 7,3 8' bare --directed --columns 1,2

put alone/user_id=1/data_0.csv 'follows\n2\n3\n'
put alone/user_id=2/data_0.csv 'follows\n3\n'
gives '1 2,1 3,2 3' alone --directed

put own/source=web/part-0.csv 'src,dst\n1,2\n2,3\n'
gives '1 2,2 3' own
put source=web/edges.csv 'user,target\n1,2\n'
gives '1 2' source=web/edges.csv

put about/level=1/part-0.csv 'id,age\n1,20\n'
put about/level=4/part-0.csv 'id,age\n2,30\n'
put about/level=__HIVE_DEFAULT_PARTITION__/part-0.csv 'id,age\n3,70\n'
gives '1 2,2 3' own --attrs about
has_mean level 2.5
has_mean age 40

# Rows by position, also through several pieces.
put A.txt '1, 2\n2, 3\n3, 4\n'
put features.txt '5, 1\n5, 2\n6, 3\n6, 10\n'
put labels/part-0 '0\n1\n'
put labels/part-1 '1\n1\n'
warns "--first-id attrs=0, or attrs=1" A.txt --attrs features.txt
assert_fails 1 "--first-id attrs=0" convert A.txt --attrs labels
gives '1 2,2 3,3 4' A.txt --attrs features.txt --attrs labels --first-id 1 --columns labels=1:label
has_mean 1 5.5
has_mean 2 4
has_mean label 0.75
assert_fails 2 "name their directory" hopwalk convert A.txt --attrs labels/part-0 --attrs labels/part-1 \
    --first-id 1 -o out
warns "--first-id attrs=1" A.txt --attrs features.txt --first-id attrs=0

# Each item of a list has the row's weight.
put lists.csv 'from,to,w\na,b|c,2\nb,c,3\n'
warns "--split bar" lists.csv
gives 'a b 2,a c 2,b c 3' lists.csv --split bar --edge-weights w

# Marks of thousands.
for separator in ';' '\t'; do
    put plays "1${separator}2${separator}7\n2${separator}3${separator}4.100\n"
    warns "add --decimal comma, and if not, --decimal point" plays --edge-weights 3
    gives '1 2 7,2 3 4100' plays --edge-weights 3 --decimal comma
    gives '1 2 7,2 3 4.1' plays --edge-weights 3 --decimal point
done
put plays 'a,b,w\n1,2,"4,100"\n2,3,"1,000,000.5"\n'
assert_fails 1 "add --decimal point" convert plays --edge-weights 3
gives '1 2 4100,2 3 1000000.5' plays --edge-weights 3 --decimal point

# Far below the rows that the guesses come from.
{ seq 300 | sed 's/.*/page&\tpage0/' && printf 'page1\t"page1"\n'; } >clicks.tsv
warns "line 301 has the id 'page1' in quotes" clicks.tsv
assert_json '.target.nodes == 302' hopwalk convert clicks.tsv --quote none -o out --force --json
