#!/usr/bin/env bash
# Real signals, rival conversions, readers during a replacement, and a shard cut while it is mapped.
source "$(dirname "$0")/lib.sh"

hopwalk generate ba --nodes 3000 --edges-per-node 4 -o first --quiet
hopwalk generate ba --nodes 4000 --edges-per-node 4 -o second --quiet --seed 2
digest() {
    hopwalk walk "$1" --walks 2000 --length 20 --discard --json --strategy "${2:-auto}" | jq -e .digest
}
for name in first second; do
    hopwalk convert "$name" -o "$name.dataset" --shard-size 16K --quiet
done
first=$(digest first.dataset)
second=$(digest second.dataset)
cp -r first.dataset graph
mkfifo pipe

# Starts a conversion that waits for its input on descriptor 3.
start_waiting() {
    hopwalk convert - -o graph --force --quiet <pipe 2>said &
    waiting=$!
    exec 3>pipe
    eventually test -d .graph.hopwalk-partial/new
}

assert_ends_with() {
    local status=0
    wait "$waiting" 2>/dev/null || status=$?
    assert_equal "$status" "$1"
}

for signal in INT TERM; do
    start_waiting
    kill -s "$signal" "$waiting"
    assert_ends_with $((128 + $(kill -l "$signal")))
    exec 3>&-
    assert_contains "$(<said)" interrupted
    [[ ! -e .graph.hopwalk-partial ]] || fail "SIG$signal left files behind"
    assert_equal "$(digest graph)" "$first"
done

# A rival is refused, and leaves the live run's files alone.
start_waiting
assert_fails 1 "another process is writing graph" hopwalk convert first -o graph --force
cat second >&3
exec 3>&-
assert_ends_with 0
assert_equal "$(digest graph)" "$second"

# A job that is blocked on a full pipe still obeys.
hopwalk walk graph --walks 1G --length 100 --memory 64M >pipe 2>said &
waiting=$!
exec 3<pipe
read -r _ <&3
sleep 0.1
kill -s TERM "$waiting"
assert_ends_with 143
exec 3<&-

# Two writers race while a reader goes on: it gets one version or an error that says so.
rounds=${HOPWALK_LONG:+500}
keep_replacing() {
    for ((i = 0; i < ${rounds:-15}; i++)); do
        hopwalk convert "$1" -o graph --force --shard-size 16K --quiet 2>>writers || (($? == 1))
    done
}
keep_replacing first &
first_writer=$!
keep_replacing second &
second_writer=$!
strategies=(resident points sweeps)
for ((reads = 0; reads < 3 || $(jobs -r | wc -l) > 0; reads++)); do
    if got=$(digest graph "${strategies[reads % 3]}" 2>said); then
        [[ $got == "$first" || $got == "$second" ]] || fail "a reader saw a mixture"
    else
        assert_contains "$(<said)" replaced
    fi
done
wait "$first_writer"
wait "$second_writer"
assert_no_match -v 'another process is writing' writers
hopwalk verify graph >/dev/null
[[ ! -e .graph.hopwalk-partial ]] || fail "the writers left files behind"
echo "$reads reads during $((2 * ${rounds:-15})) conversions"

hopwalk convert first -o mapped --quiet
hopwalk walk mapped --walks 1G --length 100 --strategy resident --memory 64M >pipe 2>said &
waiting=$!
exec 3<pipe
read -r _ <&3
truncate -s 0 mapped/target.0.shard
head -c 200M <&3 >/dev/null
exec 3<&-
assert_ends_with 1
assert_contains "$(<said)" "cut short or became unreadable while it was mapped"
