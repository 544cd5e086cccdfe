#!/usr/bin/env bash
# The sources for sites run from an installed tree that was moved, and write nothing into it.
source "$(dirname "$0")/lib.sh"
need python3

quietly cmake --install "$BUILD" --prefix "$PWD/first" --component main
mv first prefix
for site in bluesky github; do
    assert_fails 2 "required: BASE_URL" "prefix/bin/hopwalk-$site"
    # A question that needs no request.
    assert_json '.requests == 0 and (.error | contains("cannot answer"))' \
        "prefix/bin/hopwalk-$site" http://127.0.0.1 <<<'{"ask":"draw"}'
done
assert_equal "$(find prefix -name __pycache__)" ""
