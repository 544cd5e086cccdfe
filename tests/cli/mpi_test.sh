#!/usr/bin/env bash
# Two local ranks give what one process gives, and a failed rank fails the job.
# shellcheck source=tests/cli/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=tests/cli/reports.sh
source "$SOURCE/tests/cli/reports.sh"

[[ -x $(dirname "$HOPWALK")/hopwalk-mpi ]] || skip "hopwalk-mpi was not built"
type -P mpirun >/dev/null || skip "mpirun is not installed"

# Open MPI: shared memory and loopback only. It keeps memory to the end, which is not our leak.
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_plm=isolated \
    OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_btl_vader_single_copy_mechanism=none \
    OMPI_MCA_oob_tcp_if_include=lo OMPI_MCA_rmaps_base_oversubscribe=1 \
    OMPI_MCA_odls_base_sigkill_timeout=0 OMPI_MCA_hwloc_base_binding_policy=none \
    ASAN_OPTIONS=${ASAN_OPTIONS:-}:detect_leaks=0

ranks() {
    timeout 120 mpirun -n 2 hopwalk-mpi "$@" </dev/null
}

barbell graph 0.005
evaluation=(evaluate graph --stat degree --method "rwt-vsa,bridge" --budget 300 --runs 31 --quiet)
hopwalk "${evaluation[@]}" >one.tsv
ranks "${evaluation[@]}" >two.tsv
cmp one.tsv two.tsv

experiment=(reproduce amazon --scale 0.0005 --runs 21 --budget 50 --quiet)
hopwalk "${experiment[@]}" -o one >one.tsv
ranks "${experiment[@]}" -o two >two.tsv
cmp one.tsv two.tsv
diff -r one two

walk=(walk graph --walks 1001 --length 20 --quiet)
for form in txt.gz npy; do
    facts=$(hopwalk "${walk[@]}" -o one.$form --json | jq -c '[.walks, .steps, .digest]')
    assert_json "[.walks, .steps, .digest] == $facts" ranks "${walk[@]}" -o two.$form --json
    cmp <(gzip -dcf one.$form) <(gzip -dcf two.$form)
done
assert_equal "$(find . -name '*.partial')" ""

# Rank 0 alone tells of wrong usage.
said=$(ranks evaluate graph --method rw 2>&1) && fail "a missing --stat was accepted"
assert_equal "$(grep -c '^usage:' <<<"$said")" 1

# The second rank cannot see the dataset.
assert_fails 1 "rank 1 of 2 failed" timeout 120 mpirun \
    -n 1 hopwalk-mpi "${evaluation[@]}" -o failed : \
    -n 1 hopwalk-mpi "${evaluation[@]/#graph/absent}" -o failed </dev/null
[[ ! -e failed ]] || fail "a failed job left a report"
