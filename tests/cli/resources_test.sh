#!/usr/bin/env bash
# Every command stays inside the least budget on data larger than it, with many threads too, and works
# with little address space and few descriptors.
source "$(dirname "$0")/lib.sh"
! sanitized || skip "a sanitizer's own memory would be measured"
[[ -x /usr/bin/time ]] || skip "there is no /usr/bin/time"

scale=${HOPWALK_LONG:+5}
scale=${scale:-1}

# bounded ARGUMENT...
bounded() {
    /usr/bin/time -f %M -o peak hopwalk "$@" --memory 32M --threads "$threads" --force --quiet \
        >/dev/null 2>said || fail "hopwalk $*: $(<said)"
    echo "$(<peak) KiB, $threads threads: $*"
    (($(<peak) <= 32 * 1024)) || fail "$(<peak) KiB resident in: hopwalk $*"
}

large_jobs() {
    bounded generate ba --nodes $((900000 * scale)) --edges-per-node 8 -o edges.gz
    bounded convert edges.gz -o graph
    # A weighted hub, and one edge's repeats, each larger than the budget.
    bounded convert - --edge-weights 3 --repeats sum --directed -o hub \
        < <(seq $((2200000 * scale)) | awk '{ print 0, $1, $1 % 7 "e-20\n1 2 3" }')
    bounded verify hub
    printf '0\n1\n' >starts
    bounded neighbourhoods hub --fanout 15,10 --starts starts --weighted --undirected -o drawn.gz
    bounded pagerank hub --start 0,1 --undirected --top 2 -o ranks.zst
    bounded neighbourhoods graph --fanout 15,10,5 --part 1/200 --discard
    bounded export hub --format csr -o arrays
    bounded info graph --components
    bounded verify graph
    bounded export graph -o exported.zst
    bounded walk graph --walks $((300000 * scale)) --length 10 -o walks.gz
    bounded walk graph --walks 100 --length 100 --method node2vec --q 2 --io direct -o walks.npy
    bounded walk graph --walks 1000 --length 1000 --presample --io direct -o walks.gz
    bounded walk skewed --walks $((300000 * scale)) --length 6 --weighted -o walks.npy
    bounded walk skewed --walks 100 --length 100 --weighted --method node2vec --p 1000 -o walks.gz
    bounded walk skewed --walks 1000 --length 100 --weighted --metapath target,aux --presample \
        -o walks.gz
    # The peak is the larger of the two processes'.
    rm -f journal
    bounded crawl --source 'hopwalk serve graph --memory 32M' --start 1 --queries 2000 \
        --stat degree --journal journal --no-sync
    local method
    for method in edges forest-fire rw; do
        bounded sample graph --method "$method" --nodes 10% -o sampled
    done
    bounded estimate graph --stat clustering --budget 5000
    bounded exact graph --stat degree
    bounded estimate graph --stat degree,mean-degree --budget 50000 --samples samples.zst
    bounded evaluate graph --stat degree --method rw --budget 100 --runs 1000
}

# small_jobs RUNNER...
small_jobs() {
    "$@" generate amazon --scale 0.001 -o amazon
    "$@" convert amazon/*.json* -o products --codec zstd --shard-size 4K
    "$@" info products --components
    "$@" verify products
    "$@" export products -o exported.gz
    "$@" exact products --stat clustering
    "$@" profile products
    "$@" sample products --method bridge --nodes 20% -o sampled
    local strategy part
    for strategy in resident points sweeps; do
        "$@" walk products --walks 500 --length 10 --strategy "$strategy" -o walks.zst
        "$@" walk few --length 10 --weighted --method nonbacktracking --strategy "$strategy" \
            -o walks.zst
        "$@" walk few --length 10 --weighted --metapath target,aux --strategy "$strategy" \
            -o walks.zst
        "$@" neighbourhoods few --fanout 5,5 --weighted --strategy "$strategy" -o drawn.zst
        "$@" pagerank few --start-numbers starts --top 3 --weighted --strategy "$strategy"
        "$@" estimate products --stat degree --budget 2000 --strategy "$strategy"
        "$@" estimate products --stat degree --budget 2000 --strategy "$strategy" --presample
    done
    for part in 1 2; do
        "$@" evaluate products --stat mean-degree --method rwt-vsa --budget 100 --runs 100 \
            --part "$part/2" -o "part$part"
    done
    "$@" merge part1 part2 -o merged
    "$@" reproduce amazon products --runs 4 -o report
}

# limited ULIMIT-FLAG VALUE ARGUMENT...
limited() (
    ulimit "$1" "$2"
    hopwalk "${@:3}" --threads 4 --force --quiet >/dev/null 2>said ||
        fail "under ulimit $1 $2, hopwalk ${*:3}: $(<said)"
)

# Without gnuplot on the PATH, the peak that `time` reports is hopwalk's own.
mkdir tools
ln -s "$HOPWALK" tools/hopwalk
without_gnuplot() {
    PATH=$PWD/tools "$@"
}

# The alias tables that a walk needs are larger than the budget.
hopwalk generate ba --nodes $((400000 * scale)) --edges-per-node 8 -o - --quiet |
    awk '!/^#/ { print $1, $2, NR % 50 ? NR % 3 : 1e9 }' >skewed.txt
hopwalk convert skewed.txt --links skewed.txt --edge-weights 3 --edge-weights links=3 -o skewed \
    --quiet
head -n 2000 skewed.txt >few.txt
hopwalk convert few.txt --links few.txt --edge-weights 3 --edge-weights links=3 -o few \
    --shard-size 4K --quiet

threads=2
large_jobs
threads=64
[[ -z ${HOPWALK_LONG:-} ]] || large_jobs
small_jobs without_gnuplot bounded
small_jobs without_gnuplot limited -v $((128 * 1024))
small_jobs without_gnuplot limited -n 24
limited -v $((128 * 1024)) convert edges.gz -o graph
limited -v $((128 * 1024)) walk graph --walks 100000 --length 10 -o walks.gz
