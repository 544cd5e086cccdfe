# shellcheck shell=bash
# The jobs that the fault and crash tests disturb.
source "$(dirname "${BASH_SOURCE[0]}")/lib.sh"

hopwalk generate barbell --scale 0.05 -o dump --quiet
hopwalk generate ba --nodes 40000 --edges-per-node 8 -o edges --quiet
hopwalk generate ba --nodes 50 --edges-per-node 2 -o few-edges --quiet
sed '/^#/d; s/^/user/; s/\t/\tuser/' dump/target.txt | gzip -1 >named.gz
hopwalk convert few-edges -o old-dataset --quiet
hopwalk convert edges -o graph --shard-size 256K --quiet
hopwalk convert dump/target.txt --aux dump/aux.txt --links dump/links.txt -o layers --codec zstd \
    --shard-size 64K --quiet
TIGHT=(--memory 32M --threads 2 --force)

# each_job ACTION: calls the action for each job, and reports the counts.
each_job() {
    FAULT_SPARE=8000 one_job "$1" "convert that spills" old-dataset \
        convert ../edges -o out --shard-size 512K
    one_job "$1" "convert of named nodes" old-dataset convert ../named.gz -o out --codec zstd
    one_job "$1" "walk by point reads" few-edges \
        walk ../graph --walks 20 --length 10 --strategy points --io direct -o out
    FAULT_SPARE=6000 one_job "$1" "walk by sweeps" few-edges \
        walk ../graph --walks 30000 --length 20 --strategy sweeps -o out
    one_job "$1" "estimate" none estimate ../layers --stat degree --method rwt-vsa --budget 2000 --json
}

# one_job ACTION NAME OLDER ARGUMENT...
one_job() {
    export FAULT_SPARE
    begin_job "${@:3}" "${TIGHT[@]}"
    [[ $2 != *spills ]] || ((calls[spill] > 0)) || wrong "did not spill"
    "$1"
    end_job "$2"
}
