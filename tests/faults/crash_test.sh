#!/usr/bin/env bash
# Killed before any system call, a job leaves the old output or the new one, whole, and the next run
# clears the rest. SIGINT and SIGTERM leave nothing to clear.
source "$(dirname "$0")/jobs.sh"

# kill_at KIND
kill_at() {
    local n
    choose_points "$@"
    for n in "${points[@]}"; do
        restore
        attempt "$1 kill $n"
        ((status == 128 + 9 || status == 0)) || wrong "not killed"
        assert_whole
        assert_recovers
    done
}

# signal_at EFFECT NUMBER
signal_at() {
    local n
    choose_points any 60
    for n in "${points[@]}"; do
        restore
        attempt "any $1 $n"
        ((status == 128 + $2 || status == 0)) || wrong "not ended by the signal"
        assert_whole
        assert_no_litter
    done
}

crash_everywhere() {
    # A lone point might lie past the end of a run that makes fewer calls than the first did.
    HOPWALK_POINTS=$((${HOPWALK_POINTS:-3} < 2 ? 2 : ${HOPWALK_POINTS:-3})) kill_at any
    if [[ -z ${HOPWALK_LONG:-} ]]; then
        # A few points among all calls would miss the moments that matter most.
        kill_at rename
        kill_at remove
    fi
    ((stopped > 0)) || wrong "never killed"
    signal_at int 2
    signal_at term 15
}

each_job crash_everywhere
