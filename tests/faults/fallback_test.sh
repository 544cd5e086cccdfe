#!/usr/bin/env bash
# Where the system lacks io_uring, O_DIRECT, O_TMPFILE, an exchange of names or locks, the results
# are the same and an older output is still never lost.
source "$(dirname "$0")/jobs.sh"

do_without() {
    local features n
    for features in uring enter-denied enter-busy enter-starved direct \
        "uring direct tmpfile exchange locks"; do
        restore
        FAULT_REFUSE=$features attempt ""
        assert_right
        assert_no_litter
    done

    local -x FAULT_REFUSE="tmpfile exchange"
    ((calls[rename] > 0)) || return 0
    # Moving the old output aside takes up to two more. In a main job, every one is tried.
    ((calls[rename] += 2))
    HOPWALK_POINTS=${HOPWALK_POINTS:-${calls[rename]}} choose_points rename
    for n in "${points[@]}"; do
        restore
        attempt "rename fail $n"
        assert_right_or_refused
        restore
        attempt "rename kill $n"
        # Killed between two renames, the old dataset lies aside; the next run puts it back first.
        [[ -e out ]] || attempt "write persist 1"
        assert_whole
        assert_recovers
    done
}

each_job do_without
