#!/usr/bin/env bash
# No member of an archive that may be data is left out in silence; and KONECT's kinds of weights.
source "$(dirname "$0")/../cli/lib.sh"

# converts FILTER ARGUMENT...
converts() {
    assert_json "$1" hopwalk convert "${@:2}" -o graph --force --json --quiet
}
warns() {
    converts "(.warnings | length == 1) and (.warnings[0] | contains(\"$1\"))" "${@:2}"
}
# weighs EXPECTED ARGUMENT...
weighs() {
    converts '.warnings == []' "${@:2}"
    assert_equal "$(hopwalk export graph | xargs)" "$1"
}

mkdir in
seq 30 | awk '{ print $1 "," $1 + 1 }' >in/citations.csv
printf '1,7\n2,7\n' >in/papers.csv
cp in/citations.csv in/rel.csv
cp in/papers.csv in/meta.csv
seq 900 | sed 's/^/A sentence of the manual, /' >in/README.txt
echo 'Please cite us' >in/CITATION.txt
seq 2000 | sed 's/$/ 1/' >in/citation_net.txt
pack() {
    rm -f all.zip
    (cd in && zip -q ../all.zip "$@")
}
pack citations.csv papers.csv
assert_fails 1 "(citations.csv, papers.csv)" hopwalk convert all.zip -o refused
pack README.txt CITATION.txt meta.csv citations.csv
converts '.target.edges == 30 and .warnings == []' all.zip
pack papers.csv rel.csv
warns "--member 'rel.csv' reads it" all.zip
converts '.target.edges == 30 and .warnings == []' all.zip --member rel.csv
converts '.warnings == []' all.zip --member papers.csv
pack meta.csv citations.csv
warns "--member 'meta.csv'" all.zip --member '*.csv'
pack rel.csv
assert_fails 1 "--member 'rel.csv' reads" hopwalk convert all.zip -o refused
tar -C in -cf all.tar citation_net.txt papers.csv
warns "--member 'citation_net.txt'" all.tar
rm in/citations.csv
warns "--member 'citation_net.txt'" in

mkdir -p links/old links/new
printf '1 2\n2 3\n' >links/old/part-0
printf '3 4\n4 5\n' >links/new/part-1
ln links/old/part-0 links/new/part-0
tar -C links -cf links.tar old new
assert_fails 1 "'new/part-0' is a hard link to 'old/part-0'" \
    hopwalk convert links.tar --member 'new/*' -o refused
converts '.target.edges == 4 and .warnings == []' links --member 'new/*'
converts '.target.edges == 2 and .warnings == []' links.tar --member 'old/*'
warns "'new/part-0' is a link" links.tar --member '*'
tar -C links -cf twice.tar old/part-0 old/part-0
converts '.target.edges == 2 and .warnings == []' twice.tar
ln -sf ../old/part-0 links/new/part-0
tar -C links -cf symbolic.tar new
(cd links && zip -qry ../symbolic.zip new)
warns "'new/part-0' is a link" symbolic.tar
warns "'new/part-0' is a link" symbolic.zip

# A zip's Unicode path counts only while its checksum is that of the member's own name.
python3 - <<'PYTHON'
import struct, zipfile, zlib
for name, made_from in ("fresh", b"data.txt"), ("stale", b"old.txt"):
    path = "donn\u00e9es.txt".encode()
    member = zipfile.ZipInfo("data.txt")
    member.extra = struct.pack("<HHBI", 0x7075, 5 + len(path), 1, zlib.crc32(made_from)) + path
    with zipfile.ZipFile(name + ".zip", "w") as archive:
        archive.writestr(member, "1 2\n")
PYTHON
converts '.sources[0].guessed.member == "donn\u00e9es.txt"' fresh.zip
converts '.sources[0].guessed.member == "data.txt"' stale.zip

# konect WEIGHTS ROW...
konect() {
    printf '%s\n' "% asym $1" "${@:2}" >out.test
}
for weights in weight count; do
    konect positive '1 2 1 10' '1 2 1 11' '2 3 5 12' '1 2 2 13'
    weighs '1 2 4 2 3 5' out.test --directed --edge-weights $weights
    konect positive '1 2' '2 3' '1 2'
    weighs '1 2 2 2 3 1' out.test --directed --edge-weights $weights
done
konect multiposweighted '1 2 1.5' '1 2 1.5' '2 3 4'
weighs '1 2 3 2 3 4' out.test --directed --edge-weights weight
weighs '1 2 1.5 2 3 4' out.test --directed --edge-weights weight --repeats max
weighs '1 2 2 2 3 1' out.test --directed --edge-weights count
konect multiweighted '1 2 4' '1 2 4'
weighs '1 2 4' out.test --directed --edge-weights weight
konect signed '1 2 1' '2 3 -1'
converts '.sources[0].notes | tostring | contains("negative")' out.test --directed
assert_fails 1 "is negative" hopwalk convert out.test --edge-weights weight -o refused

konect dynamic '1 2 +1 10' '2 3 +1 11' '1 2 -1 12' '3 4 +1 13' '3 4 -1 14' '3 4 +1 15'
warns "-1 removes its edge" out.test --directed
assert_fails 1 "add and remove edges" hopwalk convert out.test --edge-weights count -o refused
advice=$(hopwalk convert out.test --dry-run --json --quiet | jq -r '.warnings[0]')
advice=${advice#*output of: }
eval "${advice/FILE/out.test}" >out.left
weighs '2 3 3 4' out.left --directed
printf '%s\n' '% sym dynamic' '2 10 +1' '2 3 +1' '10 2 -1' >out.test
eval "${advice/FILE/out.test}" >out.left
weighs '2 3' out.left
