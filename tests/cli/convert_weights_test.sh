#!/usr/bin/env bash
# convert --edge-weights and --repeats in every format that has weights, and what export gives back.
source "$(dirname "$0")/lib.sh"

# from TEXT ARGUMENT...: converts the text, which the arguments call "in". printf expands its escapes.
from() {
    printf '%b' "$1" >in
    hopwalk convert "${@:2}" -o out --force --quiet 2>said || { cat said >&2 && return 1; }
}

# has EDGES ARGUMENT...: the export's lines, with spaces for tabs and commas for line ends.
has() {
    assert_equal "$(hopwalk export out "${@:2}" | tr '\t' ' ' | paste -sd,)" "$1"
}

# reads TEXT EDGES COLUMN ARGUMENT...: the text, as FILE, gives those edges without a warning.
reads() {
    from "$1" in --edge-weights "${@:3}"
    assert_equal "$(<said)" ""
    has "$2"
}

# refuses TEXT WORDS COLUMN ARGUMENT...
refuses() {
    assert_fails 1 "$2" from "$1" in --edge-weights "${@:3}"
}

# Tables.
reads '1 2 3\n2 3 0.50\n3 1 0\n' '1 2 3,1 3 0,2 3 0.5' 3
reads '1\t2\t9\t1e3\t7\r\n2\t3\t9\t+.25\t7\r\n3\t4\t9\t007\t7\r\n4\t5\t9\t1.5\t7' '1 2 1000,2 3 0.25,3 4 7,4 5 1.5' 4
reads 'Weight,source,target\n2.5,a,b\n"0,5",b,c\n' 'a b 2.5,b c 0.5' weight
reads 'from;to;w\na;b;1,250\nb;c;3\n' 'a b 1.25,b c 3' w
reads '1 2 0,5\n2 3 1,25\n3 4 2\n' '1 2 0.5,2 3 1.25,3 4 2' 3
reads '1\t2\t0,5\n2\t3\t1,250\n' '1 2 0.5,2 3 1.25' 3
reads "a b {'weight': 2}\nb c {'weight': 0.5}\n" 'a b 2,b c 0.5' weight
from "0 1 {'note': 'x, weight: 9', 'weight': np.float64(2.5)}\n" in --edge-weights 3
has '0 1 2.5'
reads '3 2\n0 1 4\n1 2 5\n' '0 1 4,1 2 5' 3
reads '9 8 7\n1 2 4\n2 3 5\n' '1 2 4,2 3 5,8 9 7' 3
from 'a b c 7\n' in --columns 3,2 --edge-weights 4 --directed
has 'c b 7'

# Every double comes back, in the shortest text that reads as it.
doubles='1 2 0.30000000000000004,1 3 1e-09,1 4 1.7976931348623157e+308,1 5 9007199254740994,1 6 0.1'
from "${doubles//,/\\n}\n" in --edge-weights 3
has "${doubles/1e-09/0.000000001}"

# The other formats.
reads '% sym posweighted\n% 2 3 3\n1 2 4 1700000000\n2 3 .5 1700000001\n' '1 2 4,2 3 0.5' weight
banner='%%MatrixMarket matrix coordinate'
reads "$banner real symmetric\n3 3 2\n2 1 1.5e0\n3 2 2\n" '1 2 1.5,2 1 1.5,2 3 2,3 2 2' 3 --directed
from "$banner integer symmetric\n2 2 2\n1 1 5\n2 1 7\n" --links in --edge-weights 3 --repeats sum
has '1 1 5,1 2 7,2 1 7' --layer links
from '% bip weighted\n1 1 2\n1 1 3\n' in --edge-weights 3 --repeats sum
has '1 1 5' --layer links
reads ';a;b;c\na;0;2,5;NA\nb;2,5;0;1\nc;NA;1;0\n' 'a b 2.5,b c 1' weight
reads "[(0, 1, 2.5), (1, 2, np.int64(3))]\n" '0 1 2.5,1 2 3' weight
reads "('a', 'b', 0, {'w': 2, 'c': (1, 2)})\n('b', 'c', 0, {'c': 5, 'w': 3})\n" 'a b 2,b c 3' w
reads "Row(src=1, dst=2, n=4)\nRow(src=2, dst=3, n=5)\n" '1 2 4,2 3 5' n
metis='3 2 011\n9 2 4\n9 1 4 3 5\n9 2 5\n'
reads "$metis" '1 2 4,2 3 5' weight
reads "$metis" '1 2 4,2 3 5' 3 --repeats sum
reads "$metis" '1 2 1,2 3 1' count
reads '1 2 3 2\n2 4\n' '1 2 2,1 3 1,2 4 1' count --format adjacency
from '{"reviewerID": "A1", "asin": "B1", "overall": 4.0}\n{"rating": 2, "user_id": "A2", "asin": "B1"}\n' \
    --links in --edge-weights rating
has 'A1 B1 4,A2 B1 2' --layer links
block='product/productId: B1\nreview/userId: A1\nreview/helpfulness: 1/1\n'
from "${block}review/score: 5.0\n\n${block/A1/A2}review/score: 3.0\n" --links in --edge-weights 3
has 'A1 B1 5,A2 B1 3' --layer links
assert_fails 1 "the weight is missing" from "${block}review/score: 5.0\n\n$block" --links in --edge-weights 3
echo "1 2" >edges
visit='1\t2010-10-19T23:55:27Z\t30.2\t-97.7\t'
from "${visit}7\n${visit}8\n${visit}7\n" edges --checkins in --edge-weights links=count
has '1 7 2,1 8 1' --layer links
has '1 2'
from 'm1 a\nm1 b\nm1 b\nm2 a\nm2 b\nm2 c\n' edges --cast in --edge-weights cast=count
has 'a b 2,a c 1,b c 1' --layer aux

# Repeats, and direction.
repeated='1 2 0.1\n2 1 0.2\n1 2 0.1\n2 3 5\n3 3 9\n'
reads '1 2 3\n2 1 3.0\n' '1 2 3' 3
refuses "$repeated" 'the edge between "1" and "2" is repeated with different weights, 0.1 and 0.2' 3
refuses 'b a 1\nb a 2\n' 'the edge from "b" to "a" is repeated' 3 --directed
assert_fails 1 'the link from "u" to "a"' from 'u a 1\nu a 2\n' --links in --edge-weights 3
reads "$repeated" '1 2 0.4,2 3 5' 3 --repeats sum
reads "$repeated" '1 2 0.2,2 3 5' 3 --repeats max
reads "$repeated" '1 2 0.1,2 3 5' 3 --repeats min
reads "$repeated" '1 2 3,2 3 1' count
reads "$repeated" '1 2 0.1,2 1 0.2,2 3 5' 3 --directed
has '1 2 0.3,2 3 5' --undirected
refuses '1 2 1e308\n1 2 1e308\n' "more than a double can hold" 3 --repeats sum
from "$repeated" in --links in --edge-weights 3 --edge-weights links=3 --repeats min --repeats links=sum
has '1 2 0.1,2 3 5'
has '1 2 0.2,2 1 0.2,2 3 5,3 3 9' --layer links
assert_json '.target.edge_weights == {min: 0.1, max: 5, mean: 2.55, zeros: 0} and .links.edge_weights.max == 9
    and .aux.edge_weights == null and .options.repeats == "target=min links=sum"' hopwalk info out --json

# Refusals.
for bad in -1 nan inf 1e999 1e-999 NA heavy 1,2,3 0x10; do
    refuses "1 2 1\n2 3 1\n3 4 $bad\n4 5 1\n" "in:3: the weight '$bad' is" 3
done
refuses '1 2 1\n2 3 1\n3 4\n' "in:3: the weight is missing" 3
refuses '7 8\n1 2 1\n2 3 1\n3 4 1\n' "in:1: the weight is missing" 3
refuses 'a,b,w\n1,2,1\n2,3,\n' "in:3: the weight is missing" w
refuses '1 2 NaN\n2 3 1\n3 4 1\n' "in:1: the weight 'NaN'" 3
refuses 'a b NaN\nb c 1\nc d 1\n' "in:1: the weight 'NaN'" 3
refuses 'a,b,w\n1,2,0,5\n2,3,1,5\n' "a decimal comma needs quotes" w
refuses "(0, 1, {'weight': 1})\n(1, 2, {})\n" "in:2: the weight is missing" weight
refuses ';a;b\na;0;-1\nb;-1;0\n' "in:2: the weight '-1' is negative" 3 --format matrix
refuses '1 2\n' "not in this table" 3
refuses 'from,to,w\n1,2,3\n' "header: from,to,w" weight
refuses '1 2 3\n' "read as ids" 2
refuses "$banner pattern general\n2 2 1\n1 2\n" "has no values" 3
refuses "$banner complex general\n2 2 1\n1 2 1 1\n" "complex" 3
refuses '2 1\n2\n1\n' "edges have no weights" 3 --format metis
refuses "$metis" "no column '4'" 4
refuses "${metis/1 4/1 6}" "different weights, 4 and 6" 3
refuses '1 2 3\n' "adjacency has no weights" 3 --format adjacency
assert_fails 1 "amazon has no weights" hopwalk convert "$FIXTURES/amazon/2014.json" --edge-weights count -o none
from '1 2 1\n2 3 -1\n' in --edge-weights 3 --skip-bad-rows
has '1 2 1'
assert_fails 2 "some have none" hopwalk convert in edges --edge-weights in=count -o none
assert_fails 2 "reaches none" hopwalk convert in --repeats sum -o none
assert_fails 2 "reaches none" hopwalk convert in --edge-weights count --repeats max -o none
assert_fails 2 "not 'mean'" hopwalk convert in --edge-weights 3 --repeats mean -o none
assert_fails 2 "aimed at no input" hopwalk convert in --edge-weights links=3 -o none
assert_fails 2 "cast=count" hopwalk convert edges --cast in --edge-weights cast=3 -o none
assert_fails 2 "has no edges" hopwalk convert edges --attrs in --edge-weights attrs=3 -o none
[[ ! -e none ]] || fail "a refused conversion left a dataset"

# Warnings.
from '1\t2\t1,250\n2\t3\t512\n' in --edge-weights 3
assert_contains "$(<said)" "'1,250' (line 1)"
from '1\t2\t2,5\n2\t3\t1.200\n' in --edge-weights 3
assert_contains "$(<said)" "both commas and points: the point in '1.200' (line 2)"
from 'from,to,count\n1,2,9\n' in --edge-weights count
assert_contains "$(<said)" "give its number, 3"
from '1 2 0\n' in --edge-weights 3
assert_contains "$(<said)" "every weight is 0"
hopwalk verify out --quiet >/dev/null

# The other exports, and the way back. The fingerprint follows the weights, not how they were reached.
from '1 2 1\n1 2 1.5\n2 3 0\n' in --edge-weights 3 --repeats sum
fingerprint=$(hopwalk info out --json | jq .fingerprint)
has "$banner real symmetric,3 3 2,2 1 2.5,3 2 0" --format mtx
hopwalk export out --format csr -o arrays
hopwalk export out --format csr -o arrays --force
assert_contains "$(head -c 128 arrays/data.npy | tr -d '\0')" "'<f8', 'fortran_order': False, 'shape': (4,)"
assert_equal "$(od -An -v -j128 -tf8 arrays/data.npy | xargs)" "2.5 2.5 0 0"
for file in back.tsv back.mtx; do
    hopwalk export out -o $file
    assert_json ".fingerprint == $fingerprint" hopwalk convert $file --edge-weights 3 -o "$file.hw" --json --quiet
done
assert_json ".fingerprint != $fingerprint" hopwalk convert back.tsv -o plain --json --quiet
assert_json ".fingerprint != $fingerprint" hopwalk convert in --edge-weights 3 --repeats max -o most --json --quiet
