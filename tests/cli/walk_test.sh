# shellcheck shell=bash
# The forms that walks are written in, their starts, and wrong usage.
# shellcheck source=tests/cli/lib.sh
source "$(dirname "$0")/lib.sh"

# A path of arcs leaves a walk no choice.
printf '900000007 5\n5 123456789012\n123456789012 40\n' >path.txt
hopwalk convert path.txt --directed -o path --quiet
expected=$'5 123456789012 40\n40\n900000007 5 123456789012\n123456789012 40'
assert_equal "$(hopwalk walk path --length 2)" "$expected"
assert_json '.walks == 4 and .steps == 5' hopwalk walk path --length 2 --discard --json

hopwalk walk path --length 2 -o walks.gz --quiet
assert_equal "$(gzip -dc walks.gz)" "$expected"
hopwalk walk path --length 2 -o walks.zst --quiet
assert_equal "$(zstd -dc walks.zst)" "$expected"
hopwalk walk path --length 2 -o walks.npy --quiet
assert_contains "$(head -n 1 walks.npy | tr -d '\0')" "'shape': (4, 3)"
assert_equal "$(tail -c 48 walks.npy | od -An -v -td4 | xargs)" '0 3 1 1 -1 -1 2 0 3 3 1 -1'
assert_fails 1 --force hopwalk walk path --length 2 -o walks.npy

printf '40\n5\n40\n' >starts.txt
assert_equal "$(hopwalk walk path --length 1 --walks 4 --starts starts.txt)" \
    $'40\n5 123456789012\n40\n40'
assert_equal "$(hopwalk walk path --length 3 --starts starts.txt --undirected \
    --method nonbacktracking | sed -n 1p)" '40 123456789012 5 900000007'
printf '40\n41\n' >starts.txt
assert_fails 1 'has no node with the id "41"' hopwalk walk path --length 1 --starts starts.txt

# Ids come back as they were written, with tabs between them when one holds a space.
printf 'New York\t007\n007\t猫\n' >names.txt
hopwalk convert names.txt --directed --header no -o names --quiet
echo 'New York' >starts.txt
assert_equal "$(hopwalk walk names --length 5 --starts starts.txt)" $'New York\t007\t猫'
printf 'id\nname\nNew York\n' >starts.txt
printf 'id\tname\n' >>names.txt
hopwalk convert names.txt --directed --header no -o names --quiet --force
assert_equal "$(hopwalk walk names --length 1 --starts starts.txt)" $'id\tname\nname\nNew York\t007'

printf 'city\n007\n' >starts.txt
assert_contains "$(hopwalk walk names --length 1 --starts starts.txt 2>&1)" 'taken for a heading'

# A line that is left out of the starts as a comment is named, and the advice works.
printf '#tag\t007\n' >>names.txt
hopwalk convert names.txt --directed --header no --no-comments -o names --quiet --force
{ seq 300000 | sed 's/.*/007/' && echo '#tag'; } >starts.txt
warning=$(hopwalk walk names --length 1 --starts starts.txt 2>&1 >/dev/null)
assert_contains "$warning" 'in double quotes'
[[ $warning != *--no-comments* ]] || fail 'walk advises a flag that it does not have'
sed -i '$s/.*/"&"/' starts.txt
assert_equal "$(hopwalk walk names --length 1 --starts starts.txt | tail -n 1)" $'#tag\t007'

hopwalk generate ba --nodes 500 --edges-per-node 3 -o ba.txt --quiet
hopwalk convert ba.txt -o ba --quiet
assert_equal "$(for part in 1 2 3; do hopwalk walk ba --walks 700 --length 9 --part $part/3; done)" \
    "$(hopwalk walk ba --walks 700 --length 9)"
assert_different "$(hopwalk walk ba --length 9 --seed 2)" "$(hopwalk walk ba --length 9)"

assert_fails 2 --length hopwalk walk ba
assert_fails 2 'choose uniform' hopwalk walk ba --length 3 --method node2vc
assert_fails 2 'belongs to the method node2vec' hopwalk walk ba --length 3 --p 2
assert_fails 2 'above 0' hopwalk walk ba --length 3 --method node2vec --q 0
assert_fails 2 'between 0 and 1' hopwalk walk ba --length 3 --method restart --restart 1
assert_fails 2 'not both' hopwalk walk ba --length 3 --discard -o walks.txt
assert_fails 2 'add -o FILE or --discard' hopwalk walk ba --length 3 --json
assert_fails 1 'hopwalk convert ba.txt' hopwalk walk ba.txt --length 3
