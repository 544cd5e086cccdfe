#!/usr/bin/env bash
# --presample on the command line: parts add up to the whole, a tight budget changes no walk, and the
# flag is suggested where it would pay.
source "$(dirname "$0")/lib.sh"

hopwalk generate barbell --scale 0.005 -o raw --quiet >/dev/null
hopwalk convert raw/target.txt --aux raw/aux.txt --links raw/links.txt -o barbell --quiet

# 2,100 runs make three groups, of which two parts get one and two.
job=(evaluate barbell --stat mean-degree --method 'rw,bridge' --budget 50 --runs 2100 --quiet)
whole=$(hopwalk "${job[@]}" --presample 2>/dev/null)
assert_different "$whole" "$(hopwalk "${job[@]}" 2>/dev/null)"
for part in 1 2; do
    hopwalk "${job[@]}" --presample --part $part/2 -o part$part >/dev/null 2>&1
done
assert_equal "$(PATH='' "$HOPWALK" merge part1 part2 -o merged --quiet 2>/dev/null)" "$whole"
hopwalk "${job[@]}" --part 2/2 -o plain >/dev/null 2>&1
assert_fails 1 steps hopwalk merge part1 plain -o mixed

# Each trial of an experiment is one group here, so the parts take turns.
job=(reproduce mtime barbell --runs 6 --budget 50 --presample --quiet)
whole=$(PATH='' "$HOPWALK" "${job[@]}" -o whole 2>/dev/null)
for part in 1 2 3; do
    hopwalk "${job[@]}" --part $part/3 -o share$part >/dev/null 2>&1
done
assert_equal "$(PATH='' "$HOPWALK" merge share? -o joined --quiet 2>/dev/null)" "$whole"
assert_contains "$(<joined/index.html)" "with pre-drawn steps"

assert_contains "$(hopwalk estimate barbell --stat degree --method uni --presample 2>&1)" \
    "uni takes no pre-drawn steps"

# The graph takes 29 MiB, so that 32M holds only a part of its draws.
sanitized && exit
hopwalk generate ba --nodes 300k --edges-per-node 20 -o - --quiet | hopwalk convert - -o large --quiet
job=(walk large --walks 500 --length 4000 --discard --json)
assert_equal "$(hopwalk "${job[@]}" --presample --memory 32M | jq -e .digest)" \
    "$(hopwalk "${job[@]}" --presample --memory 1G --threads 1 | jq -e .digest)"
hopwalk walk large --walks 8 --length 100M --discard --memory 32M 2>said &
eventually grep -q -- '--presample would make this job' said
kill $!
status=0
wait $! || status=$?
assert_equal "$status" 143
# It would not speed node2vec up.
assert_equal "$(hopwalk walk large --walks 8 --length 100k --method node2vec --q 2 --discard \
    --memory 32M 2>&1 >/dev/null)" ""
# Nor is it needed where the walkers stay among a few pages, though the graph does not fit.
assert_equal "$(hopwalk walk large --walks 8 --length 300k --method restart --restart 0.999 \
    --discard --memory 32M 2>&1 >/dev/null)" ""
assert_equal "$(hopwalk "${job[@]}" --memory 1G 2>&1 >/dev/null)" ""
