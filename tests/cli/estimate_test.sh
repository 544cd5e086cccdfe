#!/bin/bash
# exact and estimate on the command line: their keys, files, warnings and refusals.
# shellcheck source=tests/cli/lib.sh
source "$(dirname "$0")/lib.sh"

printf '%s\n' 'ann bob' 'bob cy' 'cy ann' 'cy dee' 'eve fay' >edges.txt
printf '%s\n' 'ann jazz' 'dee jazz' 'eve jazz' 'eve folk' 'gus folk' >links.txt
printf '%s\n' id,age,team ann,30,red bob,40,red cy,50,blue dee,40,red >attrs.csv
printf '%s\n' 'nowhere 10.5 20.5' >places.txt
hopwalk convert --quiet --header no edges.txt -o plain
hopwalk convert --quiet edges.txt --links links.txt --attrs attrs.csv -o two
hopwalk convert --quiet edges.txt --links links.txt --places places.txt -o unvisited
printf '%s\n' 1 2 3 >nodes.txt
hopwalk convert --quiet --nodes nodes.txt -o bare

assert_json '.nodes == 6 and .results == [{key: 1, value: 0.5}, {key: 2, value: (2 / 6)},
    {key: 3, value: (1 / 6)}]' hopwalk exact plain --stat degree --json
assert_json '.nodes == 4 and .results == [{key: "mean-degree", value: 1}]' \
    hopwalk exact two --stat mean-degree --population linked --json
assert_json '[.results[] | [.key, .value]] == [["attr:age", 40], ["red", 0.75], ["blue", 0.25]]' \
    hopwalk exact two --stat attr:age,attr:team --json
assert_json '.results[1] == {key: "40", value: 0.5}' hopwalk exact two --stat shares:age --json
assert_json '.warnings[0] | contains("undirected")' hopwalk exact plain --stat in-degree --json
assert_equal "$(hopwalk exact bare --stat degree)" $'key\tvalue\n0\t1'

assert_json '.method == "rwwj" and .beta == null and .seed == 1 and .samples == 10000
    and (.results[0] | .low < .estimate and .estimate < .high)' \
    hopwalk estimate plain --stat degree --json
assert_json '.method == "bridge" and .beta == 0 and .queries > .samples and .warnings == []
    and (.results[0].estimate - 1 / 3 | fabs) < 0.01' \
    hopwalk estimate two --stat clustering --budget 400000 --json
assert_json '.samples == 70 and .alpha == 2' \
    hopwalk estimate two --stat degree --budget 1000% --alpha 2 --json
assert_json '.results == [{key: 0, estimate: 1, low: 1, high: 1, samples: 10000}]' \
    hopwalk estimate bare --stat degree --json
assert_json '.budget == 16 and .queries == .samples + 16' \
    hopwalk estimate two --stat degree --method vsa2 --draws --budget 16 --json

# warns WORDS ARGUMENT...
warns() {
    assert_json ".warnings | any(contains(\"$1\"))" hopwalk estimate "${@:2}" --json
}
warns 'cannot reach 3 of the 7' two --stat degree --method vsa1
warns 'cannot reach 3 of the 7' two --stat degree --method nbrw
warns 'the chains disagree' plain --stat mean-degree --method rw --chains 30
warns 'is biased' two --stat degree --method rwt-rwa
warns 'too few samples' two --stat degree --budget 16
warns 'takes no alpha' two --stat degree --method rw --alpha 1
warns 'no interval' two --stat degree --chains 1

# The file of samples gives the estimate back.
estimate=$(hopwalk estimate two --stat attr:age --samples samples.tsv --json | jq '.results[0].estimate')
assert_equal "$(head -1 samples.tsv)" $'chain\tid\tweight'
assert_equal "$(wc -l <samples.tsv)" 10001
awk -v estimate="$estimate" 'BEGIN { age["ann"] = 30; age["bob"] = age["dee"] = 40; age["cy"] = 50 }
    $2 in age { sum += age[$2] / $3; total += 1 / $3 }
    END { exit (sum / total - estimate) ^ 2 > 1e-18 }' samples.tsv
assert_fails 1 --force hopwalk estimate two --stat degree --samples samples.tsv
hopwalk estimate two --stat attr:age --samples - --quiet --threads 1 --memory 32M | cmp - samples.tsv
assert_different "$(hopwalk estimate two --stat attr:age --samples - --quiet --seed 2)" "$(<samples.tsv)"

for method in vsa1 vsa2 rrzi-vsa rwt-vsa rwt-rwa bridge; do
    assert_fails 1 --links hopwalk estimate plain --stat degree --method $method
done
for method in rw nbrw mhrw frontier; do
    assert_fails 1 'needs edges' hopwalk estimate bare --stat degree --method $method
done
assert_fails 1 'alpha above 0' hopwalk estimate bare --stat degree --alpha 0
assert_fails 1 --places hopwalk estimate two --stat degree --method rrzi-vsa
assert_fails 1 'same ids' hopwalk estimate unvisited --stat degree --method rrzi-vsa --budget 8
assert_fails 1 "it has 'age', 'team'" hopwalk exact two --stat attr:height
assert_fails 1 'no links' hopwalk exact plain --stat degree --population linked
assert_fails 1 --memory hopwalk estimate two --stat degree --chains 1M --budget 1M --memory 32M

# A job that does not fit is refused with a budget in which it does.
awk 'BEGIN { for (i = 0; i < 250000; i++) print i, "name" i }' >names.txt
hopwalk convert --quiet --header no --attrs names.txt --nodes names.txt -o named
for job in estimate 'evaluate --method uni --budget 100 --runs 3'; do
    read -ra words <<<"$job named --stat attr:2"
    refusal=$(hopwalk "${words[@]}" --memory 32M 2>&1 >/dev/null) && fail "$job fits in 32M"
    hopwalk "${words[@]}" --memory "$(grep -oP 'give --memory \K\w+' <<<"$refusal")" >/dev/null
done
printf '%s\n' id,size ann,1e200 bob,1 >sizes.csv
hopwalk convert --quiet edges.txt --attrs sizes.csv -o huge
assert_fails 1 overflow hopwalk estimate huge --stat attr:size

assert_fails 2 --stat hopwalk estimate two
assert_fails 2 alpha hopwalk estimate two --stat degree --alpha nan
assert_fails 2 '--alpha 0' hopwalk estimate two --stat degree --jump-rate 0
assert_fails 2 --budget hopwalk estimate two --stat degree --budget 0%
assert_fails 2 'standard output' hopwalk estimate two --stat degree --samples - --json
