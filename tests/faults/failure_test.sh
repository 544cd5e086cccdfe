#!/usr/bin/env bash
# A failed allocation or system call ends in the right result or a clear error, with nothing leaked,
# lost or left behind. Short counts and EINTR change nothing.
source "$(dirname "$0")/jobs.sh"

fail_each_call() {
    local kind effect n
    for kind in alloc read write sync rename open thread; do
        for effect in fail persist; do
            if [[ $effect == fail ]]; then
                choose_points "$kind"
            else
                choose_points "$kind" 30
            fi
            for n in "${points[@]}"; do
                restore
                attempt "$kind $effect $n"
                assert_right_or_refused
                if [[ $kind == open || $kind == rename || -d out.partial ]]; then
                    # Cleaning up needs these calls too, and memory to list an evaluation's runs.
                    assert_recovers
                else
                    assert_no_litter
                fi
            done
        done
    done
    ((stopped > 0)) || wrong "no fault had any effect"
    for effect in "read short" "write short" "read eintr" "write eintr" "sync eintr"; do
        restore
        attempt "$effect 0"
        assert_right
    done
}

each_job fail_each_call
