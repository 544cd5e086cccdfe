# shellcheck shell=bash
# Runs a job once undisturbed, and then again and again under faults (see inject.h), judging each
# ending. A job writes `out`, where an older version lies, or standard output.
# It reads the file JOB_INPUT, if that is set, as its standard input.
# HOPWALK_LONG=1 disturbs every call; otherwise HOPWALK_POINTS of each kind, by HOPWALK_SEED.
source "$(dirname "${BASH_SOURCE[0]}")/../cli/lib.sh"

FAULTY=$(dirname "$HOPWALK")/tests/hopwalk-faulty
RANDOM=${HOPWALK_SEED:-1}
declare -A calls datasets
shopt -s nullglob dotglob

# ask REQUEST: of the job's runner, which runner.c describes. Sets `answer`.
ask() {
    echo "$1" >&"${runner[1]}"
    read -r answer <&"${runner[0]}"
}

# Sets `found` to what a user would find, in a form that can be compared.
look() {
    ask checksum
    found=$answer
    [[ -f out/manifest ]] || return 0
    # Each conversion draws a new salt, so a dataset is known by what verify and its manifest say.
    if [[ -z ${datasets[$found]:-} ]]; then
        local lines printed line
        ask verify
        datasets[$found]="status $answer: $(<../verified)"
        mapfile -s 1 lines <out/manifest # The first line depends on the salt.
        mapfile printed <../stdout
        for line in "${lines[@]}" "${printed[@]}"; do
            [[ $line == *'"salt"'* ]] || datasets[$found]+=$line
        done
    fi
    found=${datasets[$found]}
}

restore() {
    ask restore
}

# attempt FAULT: sets `status` and `said`.
attempt() {
    ask "run $1/${FAULT_REFUSE:-}"
    status=$answer
    said=$(<../stderr)
    fault=$1
    ((++attempts))
    ((status == 0 || ++stopped))
}

wrong() {
    fail "FAULT='$fault' FAULT_REFUSE='${FAULT_REFUSE:-}' FAULT_SPARE=${FAULT_SPARE:-}" \
        "hopwalk-faulty ${job[*]}: status $status, $1: $said"
}

# begin_job OLDER ARGUMENT...: learns the right result and the number of calls. OLDER is what `out`
# holds beforehand, or "none". Afterwards the test is in a folder of its own, beside its inputs.
begin_job() {
    local kind count
    job=("${@:2}" --quiet)
    attempts=0
    stopped=0
    rm -rf older
    [[ $1 == none ]] || cp -r "$1" older
    mkdir -p job
    cd job
    datasets=()
    # gnuplot, whose failure is only a warning, is kept out of reach.
    coproc runner { FAULT_RUNNER=1 PATH=/nowhere exec "$FAULTY" "${job[@]}"; }
    runner_process=$!
    restore
    : >../stdout
    look
    before=$found
    attempt ""
    ((status == 0)) || wrong "with no fault"
    look
    after=$found
    [[ $after != "$before" ]] || wrong "changed nothing"
    : >../stdout
    look
    after_quietly=$found
    while read -r kind count; do
        calls[$kind]=$count
    done <../call-counts
}

# end_job NAME
end_job() {
    local kind counts='' requests=${runner[1]}
    exec {requests}>&-
    wait "$runner_process"
    for kind in alloc read write sync rename open remove thread; do
        counts+=" ${calls[$kind]} $kind"
    done
    echo "$1: $attempts runs, $stopped stopped; calls:$counts"
    cd ..
}

# choose_points KIND [MOST]: sets `points` to the numbers of the calls to fail. MOST bounds them
# in a long run.
choose_points() {
    local count=${calls[$1]} most=${HOPWALK_POINTS:-3} i
    [[ -z ${HOPWALK_LONG:-} ]] || most=${2:-$count}
    ((most <= count)) || most=$count
    points=()
    for ((i = 0; i < most; i++)); do
        points+=($(((i * count + RANDOM % count) / most + 1)))
    done
}

assert_no_litter() {
    # An unfinished evaluation keeps its finished runs, to go on from.
    [[ $status == 0 || ! -e out.partial ]] || rm -rf out.partial
    [[ ! -e journal ]] || rm journal # which a crawl keeps on purpose
    local names=(*)
    [[ ${names[*]} == out || ${names[*]} == "" ]] || wrong "left ${names[*]}"
}

assert_right() {
    ((status == 0)) || wrong "should have succeeded"
    look
    [[ $found == "$after" ]] || wrong "gave another result"
}

# After a failure, part of the result may be on stdout, but `out` is one version or the other.
# Sets `found`.
assert_whole() {
    : >../stdout
    look
    [[ $found == "$before" || $found == "$after_quietly" ]] || wrong "left neither version"
}

assert_right_or_refused() {
    if ((status == 0)); then
        assert_right
    elif [[ $status == 1 && $said == "Fatal Internal Error in libarchive: "* ]]; then
        # libarchive ends the process itself, so this is judged as a kill is.
        assert_whole
        assert_recovers
    else
        [[ $status == 1 && $said == "hopwalk: "?* ]] || wrong "no clear error"
        assert_whole
        [[ ! -d ../older || $found == "$before" ]] || wrong "replaced the directory all the same"
    fi
}

# The same job, undisturbed, succeeds and clears up.
assert_recovers() {
    local cause=$fault
    attempt ""
    fault="$cause', then '"
    assert_right
    assert_no_litter
}
