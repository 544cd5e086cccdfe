#!/bin/bash
# hopwalk generate: its promises, its refusals, and that what it writes converts to the paper's shape.
# shellcheck source=tests/cli/lib.sh
source "$(dirname "$0")/lib.sh"

# sum MODEL FLAG...: one checksum of all that it writes.
sum() {
    rm -rf out
    hopwalk generate "$@" -o out --quiet
    find out -type f | sort | xargs cat | cksum
}

# The bytes depend on the seed alone. Each is large enough for several threads to share.
for model in "ba --nodes 20000 --edges-per-node 4" "rmat --nodes 20000 --edges-per-node 4" \
    "barbell --scale 0.1" "amazon --scale 0.0005" "mtime --scale 0.001" "checkins --scale 0.003"; do
    read -ra words <<<"$model"
    alone=$(sum "${words[@]}" --threads 1 --memory 32M)
    assert_equal "$(sum "${words[@]}" --threads 5 --memory 1G)" "$alone"
    assert_different "$model: $(sum "${words[@]}" --seed 2)" "$model: $alone"
done

# Pipes and compressed names carry the same text, which says where it came from.
small=(ba --nodes 500 --edges-per-node 3)
hopwalk generate "${small[@]}" -o plain.txt --quiet
hopwalk generate "${small[@]}" -o zipped.txt.gz --quiet
hopwalk generate "${small[@]}" -o - | cmp - plain.txt
gzip -dc zipped.txt.gz | cmp - plain.txt
assert_equal "$(head -n 1 plain.txt)" "# Generated data: hopwalk generate ${small[*]} --seed 1"
assert_json ".rows == 1494 and .bytes == $(wc -c <plain.txt)" \
    hopwalk generate "${small[@]}" -o plain.txt --force --json --quiet

# made MODEL SCALE: generates, and converts with the command that generate gave.
made() {
    rm -rf "it's $1" "$1.hw"
    eval "$(hopwalk generate "$1" --scale "$2" -o "it's $1" --json --quiet | jq -r .convert) --quiet"
}
near='def near(x; tolerance): (. / x - 1 | fabs) < tolerance;'

made barbell 0.05
assert_json "$near"' .target.nodes == 10000 and .target.largest_component == 10000
    and .aux.nodes == 5000 and .aux.edges == 24985
    and .links.target_nodes == 10000 and (.links.edges | near(20000; 0.002))' \
    hopwalk info barbell.hw --components --json

made amazon 0.002
assert_json "$near"' .target.nodes == 8032 and .target.isolated >= 160 and .aux.nodes == 454
    and (.target.edges | near(78792050 * 0.002; 0.1))' hopwalk info amazon.hw --json

# A fan lists at most half of the 1,766 idols here, which brings the mean from 159 down to 115.4.
made mtime 0.004
assert_json "$near"' (.target.nodes | near(1878127 * 0.004; 0.001))
    and (.target.isolated / .target.nodes | near(0.449; 0.01))
    and (.target.largest_component | near(987055 * 0.004; 0.01))
    and (.target.arcs | near(14861383 * 0.004; 0.1))
    and (.aux.nodes | near(1123340 * 0.004; 0.002)) and .aux.isolated == 5
    and (.aux.edges | near(10344364 * 0.004; 0.1))
    and (.links.target_nodes | near(1419339 * 0.004; 0.02))
    and (.links.edges / .links.target_nodes | near(115.4; 0.05))' hopwalk info mtime.hw --components --json

made checkins 0.02
assert_json "$near"' .target.nodes == 3932 and .target.isolated == 39
    and (.aux.nodes | near(1280969 * 0.02; 0.01))' hopwalk info checkins.hw --json
hopwalk convert "it's checkins/edges.txt" --checkins "it's checkins/checkins.txt" \
    --region 40.4,-74.3,41.4,-73.3 -o new-york.hw --quiet
assert_json "$near"' .aux.nodes | near(26448 * 0.02; 0.1)' hopwalk info new-york.hw --json

for model in barbell amazon mtime checkins; do
    made $model 1e-9
    assert_json '.target.edges > 0 and .links.edges > 0' hopwalk info $model.hw --json
done

# --force replaces only what generate wrote, and nothing that was added to it.
hopwalk generate barbell --scale 0.001 -o mine --quiet
assert_fails 1 "--force" hopwalk generate barbell --scale 0.001 -o mine
hopwalk generate mtime --scale 0.0001 -o mine --force --quiet
[[ -f mine/fans.txt && ! -e mine/target.txt ]] || fail "the directory was not replaced"
echo precious >mine/notes.txt
assert_fails 1 mine hopwalk generate barbell --scale 0.001 -o mine --force
mkdir theirs && echo precious >theirs/README.txt
assert_fails 1 theirs hopwalk generate barbell --scale 0.001 -o theirs --force
assert_equal "$(cat mine/notes.txt theirs/README.txt)" $'precious\nprecious'

assert_fails 2 "choose ba, rmat" hopwalk generate lattice -o x
assert_fails 2 "needs --nodes and --edges-per-node" hopwalk generate ba --nodes 10 -o x
assert_fails 2 "must be more than" hopwalk generate ba --nodes 5 --edges-per-node 5 -o x
assert_fails 2 "not --scale" hopwalk generate rmat --scale 2 -o x
assert_fails 2 "takes --scale" hopwalk generate mtime --nodes 100 -o x
assert_fails 2 "above 0" hopwalk generate mtime --scale 0 -o x
assert_fails 2 "at most 100" hopwalk generate mtime --scale 1000 -o x
assert_fails 2 "writes a directory" hopwalk generate barbell -o -
assert_fails 1 "--memory" hopwalk generate ba --nodes 1M --edges-per-node 5000 --memory 32M -o x
assert_fails 1 "No space" hopwalk generate rmat --nodes 1e9 --edges-per-node 9 -o /dev/full
[[ ! -e x ]] || fail "a refused run left output"
