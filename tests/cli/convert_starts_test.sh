#!/usr/bin/env bash
# No line of a file of starts is left out in silence.
source "$(dirname "$0")/lib.sh"

printf '1 2\n2 #x\n' | hopwalk convert - -o graph --quiet 2>/dev/null
for text in '1\n#x\n2\n' '#x\n1\n2\n'; do
    printf '%b' "$text" >starts
    assert_json '.walks == 3' \
        hopwalk walk graph --length 1 --starts starts -o walks --force --json --quiet
done
printf '1\n# not this one\n2\n' >starts
assert_contains "$(hopwalk walk graph --length 1 --starts starts 2>&1)" "left out as comments: 1"
printf '# the starts\n"#x"\n' >starts
assert_equal "$(hopwalk walk graph --length 1 --starts starts 2>&1)" '#x 2'
