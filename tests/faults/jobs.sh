# shellcheck shell=bash
# The jobs that the fault and crash tests disturb. HOPWALK_JOBS, a pattern, chooses among them.
source "$(dirname "${BASH_SOURCE[0]}")/lib.sh"

make_inputs() {
    hopwalk generate ba --nodes 50 --edges-per-node 2 -o tiny
    hopwalk generate ba --nodes 8000 --edges-per-node 8 -o small
    hopwalk generate ba --nodes 40000 --edges-per-node 8 -o large
    hopwalk generate mtime --scale 0.0002 -o mtime
    sed '/^#/d; s/^/user/; s/\t/\tuser/' mtime/follows.txt | gzip >named.gz
    hopwalk convert tiny -o older.dataset
    hopwalk convert large -o graph --shard-size 256K
    hopwalk convert --directed mtime/follows.txt --cast mtime/cast.txt --links mtime/fans.txt \
        -o layers --codec zstd
    # Some weights are so large that non-backtracking steps read the weights themselves.
    awk '!/^#/ { print "n" $1, "n" $2, NR % 5 ? NR % 3 : 1e9 }' tiny >skewed.txt
    hopwalk convert skewed.txt --links skewed.txt --edge-weights 3 --edge-weights links=3 -o skewed
} 2>/dev/null

main_jobs() {
    FAULT_SPARE=6000 one_job spilling-convert older.dataset convert ../small --shard-size 128K -o out
    one_job named-convert older.dataset convert ../named.gz --codec zstd -o out
    one_job weighted-convert older.dataset convert ../named.gz --directed --edge-weights count -o out
    one_job points-walk tiny \
        walk ../graph --walks 20 --length 10 --strategy points --io direct -o out
    FAULT_SPARE=3000 one_job sweeps-walk tiny \
        walk ../graph --walks 20000 --length 4 --strategy sweeps -o out
    FAULT_SPARE=6000 one_job presampled-walk tiny \
        walk ../graph --walks 300 --length 100 --strategy sweeps --presample -o out
    one_job presampled-evaluate none evaluate ../layers --stat mean-degree --method rwt-vsa \
        --budget 200 --runs 8 --strategy sweeps --presample
    one_job sample older.dataset sample ../layers --method forest-fire --nodes 30% -o out
    one_job weighted-walk tiny \
        walk ../skewed --walks 20 --length 10 --weighted --method nonbacktracking -o out
    one_job estimate none estimate ../layers --stat degree --method rwt-vsa --budget 2000
}

other_jobs() {
    hopwalk generate amazon --scale 0.00005 -o amazon --quiet
    hopwalk generate checkins --scale 0.0002 -o checkins --quiet
    hopwalk generate barbell --scale 0.01 -o older.dump --quiet
    tar -cJf amazon.tar.xz amazon/metadata.json
    zip -qj follows.zip mtime/follows.txt
    bzip2 -k mtime/cast.txt
    zstd -q mtime/fans.txt
    awk 'BEGIN { print "id\tage\tkind"; for (i = 0; i < 50; i++) print i "\t" i * i % 37 "\tk" i % 3 }' >labels
    hopwalk convert tiny --attrs labels -o labelled --quiet
    seq 30000 30005 >starts
    mkdir parts
    grep -v "^#" mtime/follows.txt | split -l 1000 -d -a 5 - parts/part-
    one_job amazon-convert older.dataset convert ../amazon.tar.xz -o out
    one_job mtime-convert older.dataset convert --directed ../follows.zip \
        --cast ../mtime/cast.txt.bz2 --links ../mtime/fans.txt.zst -o out
    one_job checkins-convert older.dataset convert ../checkins/edges.txt \
        --checkins ../checkins/checkins.txt -o out
    one_job dry-run none convert ../large --attrs ../labels --checkins ../checkins/checkins.txt \
        --aux ../follows.zip --dry-run --json
    # shellcheck disable=SC2016
    one_job crawl none crawl --source '"$HOPWALK" serve ../layers' --queries 40 --journal journal \
        --stat mean-degree --start "$(awk '!/^#/ { print $1; exit }' mtime/follows.txt)"
    awk '!/^#/ { print NR % 2 ? 0 : $1, NR % 2 ? NR : $2, NR / 8 }' small small >hub
    hopwalk convert hub --edge-weights 3 --repeats sum -o hub.dataset --quiet
    one_job hub-convert older.dataset convert ../hub --edge-weights 3 --repeats sum -o out
    one_job weights-verify none verify ../hub.dataset
    one_job weights-export none export ../hub.dataset --format csr -o out
    one_job info none info ../layers --components --json
    one_job verify none verify ../layers
    one_job export none export ../layers --format csr -o out
    one_job generate older.dump generate barbell --scale 0.02 -o out
    one_job resident-walk none walk ../layers --walks 500 --length 10 --method node2vec --q 2
    one_job weighted-sweeps tiny walk ../skewed --length 10 --weighted --strategy sweeps -o out
    one_job weighted-node2vec tiny \
        walk ../skewed --length 10 --weighted --method node2vec --p 1000 --presample -o out
    one_job weighted-metapath tiny \
        walk ../skewed --length 10 --weighted --metapath target,target,aux --strategy points -o out
    one_job exact none exact ../layers --stat clustering
    one_job exact-edges none exact ../labelled \
        --stat triangles,assortativity:age,homophily:kind,quantiles:age,mean-distance
    one_job exact-by none exact ../labelled --stat mean-degree,clustering,quantiles:age --by kind
    one_job estimate-edges none estimate ../labelled --budget 200 --pairs 20 \
        --stat triangles,assortativity:age,homophily:kind,quantiles:age,mean-distance
    one_job estimate-by none estimate ../labelled --stat degree,attr:age --by kind --budget 200
    one_job evaluate-distances none evaluate ../labelled --stat distance,mean-distance --pairs 20 \
        --method pairs --runs 3
    one_job profile none profile ../labelled --plot out
    one_job resident-neighbourhoods tiny neighbourhoods ../skewed --fanout 3,all --batch-size 8 \
        --shuffle --weighted --metapath target,aux -o out
    one_job sweeps-neighbourhoods tiny neighbourhoods ../graph --fanout 5,3 --starts ../starts \
        --batch-size 4 --strategy sweeps -o out
    one_job resident-pagerank none pagerank ../skewed --start n1,n2 --top 3 --within 0.5 \
        --weighted --metapath target,aux --exclude-neighbours
    one_job points-pagerank tiny pagerank ../graph --starts ../starts --top 3 --within 0.5 \
        --strategy points -o out
    one_job clustering none estimate ../graph --stat clustering --budget 400
    one_job rehearsal none estimate ../layers --stat degree,nodes --queries 150
    one_job rehearsed-evaluate none evaluate ../layers --stat mean-degree --method frame,rwt-vsa \
        --queries 60 --runs 3
    one_job parts-convert older.dataset convert ../parts --attrs ../mtime/fans.txt -o out
    one_job edges-sample older.dataset sample ../graph --method edges --nodes 10% -o out
    one_job walk-sample older.dataset sample ../layers --method bridge --nodes 30% -o out
    one_job frame-sample older.dataset sample ../layers --method frame --nodes 30% -o out
    one_job samples tiny estimate ../layers --stat mean-degree --budget 2000 --strategy points \
        --samples out
    one_job report none evaluate ../layers --stat mean-degree --method rw --budget 50 --runs 20 -o out
    one_job plot none estimate ../layers --stat degree --budget 200 --plot out
    hopwalk reproduce amazon layers --runs 4 --budget 20 --part 1/2 -o part1 --quiet
    hopwalk reproduce amazon layers --runs 4 --budget 20 --part 2/2 -o part2 --quiet
    one_job reproduce part1 reproduce amazon ../layers --runs 4 --budget 20 --part 2/2 -o out
    one_job merge none merge ../part1 ../part2 -o out
    awk '!/^#/ && NR < 20 { print "{\"ask\":\"target\",\"id\":\"" $1 "\"}\n{\"ask\":\"draw\"}" }' \
        mtime/follows.txt >questions
    JOB_INPUT=../questions one_job serve none serve ../layers
}

# one_job NAME OLDER ARGUMENT...
one_job() {
    covered+=" $3 "
    # shellcheck disable=SC2053
    [[ $1 == ${HOPWALK_JOBS:-*} ]] || return 0
    begin_job "${@:2}" --memory 32M --threads 2 --force
    [[ $1 != spilling-* ]] || ((calls[spill] > 0)) || wrong "did not spill"
    "$disturb"
    end_job "$1"
}

# each_job FUNCTION: lets the function disturb each job, and prints the counts. The main jobs get
# three faults of each kind, and the others fewer. Every command must have a job.
each_job() {
    local disturb=$1 covered='' commands command
    make_inputs
    main_jobs
    # The other jobs are slow under a sanitizer, which mostly helps where a call has failed.
    if sanitized && [[ $disturb != fail_each_call && -z ${HOPWALK_LONG:-}${HOPWALK_JOBS:-} ]]; then
        return
    fi
    HOPWALK_POINTS=${HOPWALK_POINTS:-1} other_jobs
    commands=$(hopwalk --help | sed -n '/^Commands:/,/^$/s/^  \([a-z][^ ]*\) .*/\1/p')
    assert_contains "$commands" convert
    for command in $commands; do
        [[ $covered == *" $command "* ]] || fail "no job in tests/faults/jobs.sh runs $command"
    done
}
