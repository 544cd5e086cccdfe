#!/usr/bin/env bash
# `convert` reads a crawl's journal.
source "$(dirname "$0")/../cli/lib.sh"

cat >journal <<'JOURNAL'
{"hopwalk_journal":1}
{"question":{"ask":"target","id":"1"},"answer":{"neighbours":[2,"007",2],"links":["a"],"attributes":{"age":31}}}
{"question":{"ask":"target","id":"2"},"answer":{"neighbours":[1],"attributes":{"age":"35"}}}
{"question":{"ask":"target","id":"hidden"},"answer":{"unavailable":true}}
{"question":{"ask":"target","id":"alone"},"answer":{}}
{"question":{"ask":"aux","id":"a"},"answer":{"neighbours":["b"],"links":[1,3]}}
{"question":{"ask":"draw","number":0,"random":5},"answer":{"id":"c","of":9}}
{"question":{"ask":"map","box":[0,0,50,50]},"answer":{"venues":[{"id":"d","latitude":1.5,"longitude":2}]}}
JOURNAL

hopwalk convert journal -o graph --quiet
assert_equal "$(hopwalk export graph --format ids | xargs)" "1 2 3 007 alone"
assert_equal "$(hopwalk export graph | xargs)" "1 2 1 007"
assert_equal "$(hopwalk export graph --layer aux | xargs)" "a b"
assert_equal "$(hopwalk export graph --layer links | xargs)" "1 a 3 a"
assert_json '.aux.nodes == 4 and .places.nodes == 1' hopwalk info graph --json
assert_json '.results[0].value == 33' hopwalk exact graph --stat attr:age --json
assert_json '.target.arcs == 4' hopwalk convert journal --directed -o directed --json

fingerprint=$(hopwalk info graph --json | jq .fingerprint)
cat journal journal >twice
{ cat journal && printf '{"question":{"ask":"target","id":"9"},"ans'; } >torn
for file in twice torn; do
    assert_json ".fingerprint == $fingerprint" hopwalk convert "$file" -o same --force --json
done
assert_fails 0 "last line is not whole" hopwalk convert torn -o same --force

sed '3s/}$/,"check":"0000000000000000"}/' journal >damaged
assert_fails 1 "damaged:3: this line of the journal is damaged" hopwalk convert damaged -o other
sed '1s/1/3/' journal >later
assert_fails 1 "needs a later hopwalk" hopwalk convert later -o other
head -n 1 journal >empty
assert_fails 1 "holds no answer" hopwalk convert empty -o other

assert_json '.venues == [{"id": "d", "latitude": 1.5, "longitude": 2}]' \
    hopwalk serve graph <<<'{"ask":"map","box":[0,0,9,9]}'

# Most nodes of a crawl are known only from a link, which is no sign of swapped columns.
head -n 1 journal >linked
echo '{"question":{"ask":"aux","id":"a"},"answer":{"links":[2,3,4,5,6]}}' >>linked
echo '{"question":{"ask":"target","id":"1"},"answer":{"links":[2,3,4,5,6]}}' >>linked
assert_json '.warnings | map(select(test("few ids"))) == []' hopwalk convert linked -o other --json
