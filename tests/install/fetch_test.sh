#!/usr/bin/env bash
# FetchContent from a git URL. It builds unoptimised and without the optional libraries, and must
# still give the same results.
source "$(dirname "$0")/lib.sh"
need git

share_compilations
commit_source origin
build_consumer 2 -DHOPWALK_URL="file://$PWD/origin" -DHOPWALK_WITH_URING=OFF \
    -DHOPWALK_WITH_ISAL=OFF -DHOPWALK_WITH_XXH_DISPATCH=OFF
program=consumer/build/_deps/hopwalk-build/hopwalk
objdump -p "$program" >headers
assert_contains "$(<headers)" libzstd
assert_no_match -E 'NEEDED.*(uring|isal)' headers
assert_does_main_job "$program"
