#!/usr/bin/env bash
# The exact statistics of five SNAP graphs against those of igraph 0.10.2, and the coverage of the
# default intervals on them. With HOPWALK_LONG that is over 1,000 runs on each, and otherwise over 100
# on one.
source "$(dirname "$0")/lib.sh"
need_data

snap=$HOPWALK_DATA/snap
hopwalk convert "$snap/email-Enron.txt.gz" -o enron --quiet
hopwalk convert "$snap/ca-GrQc.txt" -o grqc --quiet
hopwalk convert "$snap/facebook_combined.txt" -o facebook --quiet
hopwalk convert "$snap/wiki-Vote.txt" --directed -o wiki --quiet
hopwalk convert "$snap/musae_facebook_edges.csv" --attrs "$snap/musae_facebook_target.csv" -o musae --quiet

# assert_exact DATASET STATISTICS VALUES [FLAG...]
assert_exact() {
    assert_json "[.results[].value] as \$got | [$3] as \$want | (\$got | length) == (\$want | length)
        and ([\$got, \$want] | transpose | all(.[0] - .[1] | fabs < 1e-6))" \
        hopwalk exact "$1" --stat "$2" --json "${@:4}"
}

usual=triangles,transitivity,assortativity,mean-distance,effective-diameter,degree-quantiles
assert_exact enron $usual 727044,0.085311,-0.110764,4.025143,4.792556,1,1,3,6,18,133
assert_exact grqc $usual 48260,0.629842,0.659325,6.048515,7.606433,1,2,3,6,13,42
assert_exact facebook $usual 1612010,0.519174,0.063577,3.692507,4.757267,5,11,25,57,113,200
assert_exact wiki $usual 608389,0.125479,-0.083052,3.247507,3.775737,1,1,4,31,81,268
assert_exact musae $usual 794953,0.232321,0.084913,4.973704,6.132306,1,3,7,17,36,115
assert_exact wiki reciprocity 0.056457
assert_exact musae homophily:page_type,assortativity:page_type 0.885320,0.820620
assert_exact musae mean-degree 9.286444,7.380600,25.848837,14.731796 --by page_type

# assert_covered DATASET STATISTICS [FLAG...]: over the runs, each interval holds the truth often enough,
# or else the result warns of it.
assert_covered() {
    hopwalk exact "$1" --stat "$2" --json "${@:3}" >truth
    for ((seed = 1; seed <= runs; seed++)); do
        hopwalk estimate "$1" --stat "$2" --seed $seed --json "${@:3}"
    done >estimates
    # shellcheck disable=SC2016
    jq -cs --slurpfile truth truth '. as $runs | $truth[0].results | to_entries | map(.key as $row |
        .value as $want | $runs | map(.results[$row] as $got |
            {covered: ($got.low <= $want.value and $want.value <= $got.high), warned: (.warnings != [])}) |
        {key: $want.key, covered: (map(select(.covered)) | length),
         or_warned: (map(select(.covered or .warned)) | length)})' estimates >coverage
    echo "$1: $(<coverage)"
    assert_json "all(.or_warned >= $least)" cat coverage
}

runs=100 least=88
[[ -z ${HOPWALK_LONG:-} ]] || runs=1000 least=930
assert_covered grqc $usual
[[ -n ${HOPWALK_LONG:-} ]] || exit 0
assert_covered enron $usual
assert_covered facebook $usual
assert_covered wiki $usual,reciprocity
assert_covered musae $usual,homophily:page_type,assortativity:page_type
assert_covered musae mean-degree,clustering --by page_type
