#!/usr/bin/env bash
# The page of a profile, and the reports of groups, quantiles and distances.
# shellcheck source=tests/cli/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=tests/cli/reports.sh
source "$SOURCE/tests/cli/reports.sh"

# words DIR: the page's text on one line.
words() {
    sed '1,/<body>/d; s/<[^>]*>/ /g' "$1/index.html" | tr -s ' \n' ' '
}

# A triangle with a tail, and an edge apart. The degrees are 2, 2, 3, 1, 1 and 1.
printf '%s\n' 'from to' 'a b' 'b c' 'c a' 'c d' 'e f' >edges.txt
printf '%s\t%s\t%s\n' id '<i>team' age a '<u>' 10 b '<u>' 20 c '<u>' 20 d x 30 e x 30 f x 40 >attributes.txt
hopwalk convert edges.txt --attrs attributes.txt --header yes -o small --quiet >/dev/null

hopwalk profile small --plot page --quiet >/dev/null
assert_report page
assert_no_match -E '<i>|<u>' page/index.html
for expected in "Nodes 6 " "Triangles 1 " "Highest degree 3 " "Degree at most 1 1 1 2 3 3 " \
    "&lt;i&gt;team attribute: its commonest values " "&lt;u&gt; 50% " "same value 80% " "age attribute Mean 25 "; do
    assert_contains "$(words page)" "$expected"
done
assert_no_match '>Other<' page/index.html
assert_equal "$(tail -n +2 page/degrees.tsv | cut -f2,3 | xargs printf '%s:%.3f ')" "1:1.000 2:0.500 3:0.167 "
assert_equal "$(tail -n +2 page/distances.tsv | cut -f2,3 | xargs printf '%s:%.3f ')" "1:0.714 2:0.286 "

# Without edges, much is not defined, and there is nothing to draw.
printf '%s\n' a b c >nodes.txt
echo 'a a' >loop.txt
hopwalk convert loop.txt --nodes nodes.txt -o bare --quiet >/dev/null 2>&1
hopwalk profile bare --plot nothing --quiet >/dev/null 2>&1
assert_contains "$(words nothing)" "third edge closes not defined"
assert_no_match -wiE 'nan|inf|<figure|at distance' nothing/index.html

# Distances are not degrees, and come from pairs under any method.
hopwalk estimate small --stat distance,mean-distance,degree-quantiles --plot pairs --quiet >/dev/null 2>&1
assert_report pairs
assert_no_match logscale pairs/distance.gp pairs/degree-quantiles.gp
assert_contains "$(<pairs/distance.gp)" "from 2,000 pairs"
assert_equal "$(cut -f1 pairs/values.tsv | uniq | xargs)" "stat mean-distance degree-quantiles"

hopwalk evaluate small --stat distance,mean-distance,triangles --method rw,uni --budget 50 \
    --pairs 40 --runs 10 -o mixed --quiet >/dev/null 2>&1
assert_report mixed
assert_equal "$(cut -f1,2 mixed/values.tsv | sort | xargs)" \
    "mean-distance pairs stat method triangles rw triangles uni"
assert_equal "$(cd mixed && echo *.gp)" "distance-estimates-40.gp distance-nrmse-40.gp"
assert_no_match logscale mixed/distance-estimates-40.gp

# One figure compares the groups of a single value. A distribution has figures for each group.
hopwalk evaluate small --stat mean-degree,degree-quantiles --by '<i>team' --method rwwj,uni \
    --budget 50 --runs 10 -o groups --quiet >/dev/null 2>&1
assert_report groups
assert_colours groups
assert_equal "$(cd groups && echo *estimates*.gp)" \
    "$(echo {degree-quantiles-{u,x},mean-degree}-estimates-50.gp)"
assert_equal "$(grep truth groups/mean-degree-estimates-50.tsv | cut -f3,7 | xargs printf '%.3f:%s ')" \
    "2.333:<u> 1.000:x "
assert_equal "$(grep -c . groups/values.tsv)" 5
