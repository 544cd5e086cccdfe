#!/usr/bin/env bash
# What `serve` answers, against a network small enough to write out.
source "$(dirname "$0")/lib.sh"

printf '%s\t%s\n' 1 2 1 'a"b' >edges
printf '%s\t%s\n' 1 x 2 x 2 y >links
printf '%s\t%s\n' x y >aux
printf '%s\t%s\t%s\n' x 10.5 20 y -30 40 >places
printf '%s\t%s\n' id age 1 31 >people
hopwalk convert edges --links links --aux aux --places places --attrs people --quote none \
    -o graph --quiet
hopwalk convert edges --quote none -o bare --quiet

# ask QUESTION [DATASET]
ask() {
    hopwalk serve "${2:-graph}" <<<"$1"
}

assert_equal "$(ask '{"ask":"target","id":1,"why":[]}')" \
    '{"neighbours":["2","a\"b"],"links":["x"],"attributes":{"age":"31"}}'
assert_equal "$(ask '{"ask":"target","id":"a\u0022b"}')" '{"neighbours":["1"]}'
assert_equal "$(ask '{"ask":"aux","id":"x"}')" '{"neighbours":["y"],"links":["1","2"]}'
assert_equal "$(ask '{"ask":"target","id":"01"}')" '{"unavailable":true}'
assert_equal "$(ask '{"ask":"aux","id":"1"}' bare)" '{"unavailable":true}'
assert_equal "$(ask '{"ask":"map","box":[0,0,90,180]}')" \
    '{"venues":[{"id":"x","latitude":10.5,"longitude":20}]}'
assert_json '.venues | length == 2' ask '{"ask":"map","box":[-90,-180,90,180]}'
assert_json '.venues | length == 1' ask '{"ask":"map","box":[-90,-180,90,180],"limit":1}'
assert_equal "$(for _ in {1..40}; do echo '{"ask":"draw"}'; done | hopwalk serve graph | sort -u)" \
    $'{"id":"x","of":2}\n{"id":"y","of":2}'

# Each line gets one answer, and an error does not end the dialogue. The last line has no break.
printf '%s\n' 'hello' '{"ask":"tea"}' '{"ask":"target"}' '{"ask":"map","box":[1]}' '{"ask":"draw"}' \
    '{"ask":"map","box":[0,0,1,1]}' '' >questions
printf '{"ask":"target","id":"2"}' >>questions
assert_equal "$(hopwalk serve bare <questions | jq -r 'keys[]' | xargs)" \
    "error error error error error error neighbours"
head -c 2M /dev/zero >endless
assert_fails 1 "longer than the limit" hopwalk serve bare <endless
