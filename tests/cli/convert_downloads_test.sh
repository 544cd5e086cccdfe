#!/usr/bin/env bash
# convert on the layouts of real downloads: named communities, ego networks, reviews, many parts, and
# files whose ids are not the graph's. Each is read rightly, or with a warning that names the cause.
source "$(dirname "$0")/lib.sh"

convert() {
    hopwalk convert "$@" -o dataset --force --json --quiet 2>/dev/null
}

# reads FILTER ARGUMENTS...: the filter holds of the summary, and there is no warning.
reads() {
    assert_json "($1) and (.warnings // [] | length == 0)" convert "${@:2}"
}

# warns WORDS ARGUMENTS...
warns() {
    assert_contains "$(convert "${@:2}" | jq -r '.warnings // [] | .[]')" "$1"
}

refuses() {
    assert_fails 1 "$1" hopwalk convert "${@:2}" -o dataset --force
}

rows() {
    hopwalk export dataset "$@" | tr '\t\n' '- '
}

printf '1 2\n2 3\n' >path

# A multiplex network, whose first column is the layer.
seq 300 | awk '{ print 1, int($1 / 3), 7 + $1 * 7919 % 601, 1 }' >layers
warns "--columns 2,3" layers

# Named communities.
printf 'ann bo\nbo cy\n' >people
printf 'red; ann bo\n#tag; ann cy\nblue; bo cy\n' >groups
warns "left out as comments: 1, from line 2" people --communities groups
reads '.links.edges == 6' people --communities groups --no-comments
for text in 'red\t1\t2\nblue\t3\n' 'red; 1 2\nblue; 3\n' 'red: 1, 2\nblue: 3\n' 'red 1 2\r\nblue 3\r\n' \
    'name,members\nred,1,2\nblue,3,\n' '# two\n"red","[1, 2]"\n"blue","[3]"\n' 'red 1,2\nblue 3\n'; do
    printf '%b' "$text" >groups
    reads '.target.nodes == 3' path --communities groups
    assert_equal "$(rows --layer links)" "1-red 2-red 3-blue "
done
printf 'Category:Rivers,_long; 1 2\nCategory:2008; 3\nCategory:None;\n' >groups
reads '.target.nodes == 3 and .aux.nodes == 2 and .links.edges == 3' path --communities groups
printf 'Group 1,1,2\nGroup 2,3\n' >groups
reads '.target.nodes == 3' path --communities groups
assert_equal "$(rows --layer links)" "1-Group 1 2-Group 1 3-Group 2 "
printf 'ann,bo\nbo,cy\nbo,ann\n' >people
printf 'circle0\tann\tbo\ncircle1\tcy\n' >groups
reads '.target.nodes == 3 and .links.edges == 3' people --communities groups
printf 'ann\tbo\ncy\tbo\tann\n' >groups
reads '.target.nodes == 3 and .links.edges == 5' people --communities groups
printf '0 1 2\n1 2 3\n2 3\n3 1\n' >groups
warns "named-communities" path --communities groups
reads '.target.nodes == 3 and .links.edges == 6' path --communities groups --format communities=named-communities

# Ego networks. 9 has no edge but to its ego, and both egos have a circle 0.
mkdir ego
printf '1 2\n2 1\n' >ego/5.edges
printf '1 0 1\n2 1 1\n9 0 0\n' >ego/5.feat
printf '0\t1\t2\n1\t9\n' >ego/5.circles
: >ego/6.edges
printf '2 1\n' >ego/6.feat
printf '0\t2\n' >ego/6.circles
printf '0 1\n' | tee ego/5.egofeat >ego/6.egofeat
printf '0 school;a b\n' >ego/5.featnames
tar -czf ego.tgz ego
for input in ego.tgz ego "ego.tgz --communities ego.tgz" "ego.tgz --links ego"; do
    # shellcheck disable=SC2086 # several words
    reads '.aux.nodes == 3' $input
    assert_equal "$(rows)" "1-2 1-5 2-5 2-6 5-9 "
    assert_equal "$(rows --layer links)" "1-5/0 2-5/0 2-6/0 9-5/1 "
done
reads '.target.arcs == 5' - --directed --member '5.*' <ego.tgz
warns "leave out the egos" ego.tgz --member '*.edges'
warns "leave out the egos" ego/5.edges

# Reviews and ratings.
printf 'A1 A2\n' >reviewers
for text in '{"reviewerID": "A1", "style": {"asin": "x"}, "asin": "B01"}\n{"asin": "B07", "reviewerID": "A2"}\n' \
    "{'reviewerID': 'A1', 'asin': 'B01', 'text': \"it's {\"}\n{'reviewerID': 'A2', 'asin': 'B07'}" \
    '{"parent_asin": "B01", "asin": "x", "user_id": "A1"}\n{"asin": "y", "parent_asin": "B07", "user_id": "A2"}\n' \
    '[\n {\n  "reviewerID": "A1",\n  "asin": "B01"\n },\n {\n  "reviewerID": "A2",\n  "asin": "B07"\n }\n]\n' \
    'product/productId: B01\nreview/userId: A1\nreview/text: a\n\nproduct/productId: B9\nreview/userId: unknown\n\nproduct/productId: B07\nreview/userId: A2\n' \
    'A1,B01,5.0,1400000000\nA2,B07,1.0,1400000001\n'; do
    printf '%b' "$text" >reviews
    reads '.target.nodes == 2' reviewers --links reviews
    assert_equal "$(rows --layer links)" "A1-B01 A2-B07 "
done
printf '{"reviewerID": "A1", "asin": "B01"}\n{"asin": "B02"}\n' >reviews
refuses "reviews:2: a review lacks" --links reviews
refuses "give them with --links" reviews
convert --links reviews --columns 2,1 --skip-bad-rows >/dev/null
assert_equal "$(rows --layer links)" "B01-A1 "
printf '0000013714,A2IC3NZN488KWK,5.0,1\nB000000001,AT3TZOOQUWZB5,4.0,2\n' >ratings
warns "products come first" --links ratings
assert_equal "$(rows --layer links)" "AT3TZOOQUWZB5-B000000001 A2IC3NZN488KWK-0000013714 "

# Names with spaces.
printf '1 Nile\n2 List of "long rivers\n3 Blue Nile\n4\n' >names
reads '.target.nodes == 4 and (.attributes[0] | .name == "title" and .values == 3)' path --attrs names --columns attrs=1,2:title
printf '1 red big\n2 blue\n' >names
warns "--separator space" path --attrs names

# Joins, on a graph larger than the sample.
seq 5000 | awk '{ print $1, $1 % 5000 + 1 }' >ring
table() {
    { echo "$1"; seq "${3:-1}" "${4:-5000}" | awk "{ printf \"$2\\n\", $5 }"; } >table
}
table id,age '%d,7' 1 5000 "\$1"
reads '.target.nodes == 5000' ring --attrs table
table id,age '%d,7' 1 200000 "\$1"
reads '.target.nodes == 200000' ring --attrs table
table id,age '%d,7' 4990 5002 "\$1"
reads '.target.nodes == 5002' ring --attrs table
table id,age '%04d,7' 1 5000 "\$1"
warns "leading zeros" ring --attrs table
warns "leading zeros" ring --nodes table --drop-isolated
table id,age 'user_%d,7' 1 5000 "\$1"
warns "a prefix" ring --attrs table
table id,days,new_id '%d,%d,%d' 1 5000 "\$1 + 90000, \$1 % 150, \$1"
warns "Column 3 ('new_id')" ring --attrs table
warns "--columns nodes=3" ring --nodes table
reads '.target.nodes == 5000' ring --attrs table --columns attrs=3,2
table members '%d %d' 10000 12000 "2 * \$1, 2 * \$1 + 1"
warns "shares few ids" ring --communities table
table id '%d' 6001 6010 "\$1"
reads '.target.nodes == 5010' ring --nodes table
printf 'id,age\nAnn,1\nbo,2\ncy,3\n' >table
warns "it has 'Ann' where the graph has 'ann'" people --attrs table
printf '1 10\n2 20\n' >visits
printf 'id,lat,lon,code\n71,1,1,10\n72,2,2,20\n' >places
warns "Column 4 ('code')" path --links visits --places places
warns "without --region" path --links visits --places places --region 0,0,5,5
printf '1\t2010-10-19T23:55:27Z\t0\t0\t7\n' >checkins
refuses "no row has a venue with coordinates (it has check-ins at 0,0)" path --checkins checkins --region 1,1,5,5

# Many parts.
mkdir -p job/_temporary job/day=2
echo 'who,knows' | tee job/part-00000-a1.csv >job/part-00004-a1.csv
printf 'who,knows\n1,2\n' >job/part-00001-a1.csv
: >job/part-00002-a1.csv
: >job/_SUCCESS
printf 'who,knows\n2,3\n' | gzip >job/day=2/part-00000-b7.csv.gz
echo 8,9 | tee job/_temporary/part-00009-a1.csv >job/.part-00001-a1.csv.crc
tar -cf job.tar job
for input in job job/ job.tar; do
    reads '.target.nodes == 3' "$input"
    assert_equal "$(rows)" "1-2 2-3 "
done
warns "its only line ('who,knows')" job/part-*
sed -i 's/who,knows/src,dst/' job/part-*
reads '.target.edges == 1' job/part-* job/_SUCCESS
refuses "the file is empty" path --links job/part-00002-a1.csv
cp path job/nodes.csv
refuses "several members could be the data" job
reads '.target.edges == 2' job --member 'part-*'
mkdir numbered nothing
printf '1 2\n' >numbered/edges_9.txt
printf '2 3\n' >numbered/edges_10.txt
reads '.target.edges == 2' numbered
refuses "holds no data file" nothing
