#!/usr/bin/env bash
# FetchContent from a git URL. It builds unoptimised and without the optional libraries, and must
# still give the same results.
source "$(dirname "$0")/lib.sh"
need git

mkdir origin
cp -r "$SOURCE"/{CMakeLists.txt,README.md,include,src,tools} origin
quietly git -C origin init
git -C origin add .
git -C origin -c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false \
    commit -qm "The tree under test"
git -C origin branch -M main

build_consumer 2 -DHOPWALK_URL="file://$PWD/origin" -DHOPWALK_WITH_URING=OFF \
    -DHOPWALK_WITH_ISAL=OFF -DHOPWALK_WITH_XXH_DISPATCH=OFF
program=consumer/build/_deps/hopwalk-build/hopwalk
assert_equal "$(objdump -p "$program" | grep -E 'NEEDED.*(uring|isal)')" ""
assert_does_main_job "$program"
