# shellcheck shell=bash disable=SC2034
# What the install tests share. Their C program is the first example in docs/library.md.
source "$(dirname "${BASH_SOURCE[0]}")/../cli/lib.sh"

BUILD=${HOPWALK_BUILD:-$(dirname "$HOPWALK")}
MANUAL=$SOURCE/docs/library.md

# need PROGRAM...
need() {
    local program
    for program; do
        command -v "$program" >/dev/null || skip "there is no $program"
    done
}

# quietly COMMAND...: shows its output only if it fails.
quietly() {
    "$@" >"$SCRATCH/log" 2>&1 || fail "status $? from $*: $(tail -n 40 "$SCRATCH/log")"
}

# commit_source FOLDER: makes a git repository of the source as it is now.
commit_source() {
    mkdir "$1"
    cp -r "$SOURCE"/{.gitignore,CMakeLists.txt,README.md,include,src,tools} "$1"
    quietly git -C "$1" init
    git -C "$1" add .
    git -C "$1" -c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false \
        commit -qm "The tree under test"
    git -C "$1" branch -M main
}

# Lets the builds that follow share objects with those of the other tests, where there is ccache.
share_compilations() {
    command -v ccache >/dev/null || return 0
    NAMING_OPTIONAL_LIBRARIES=$(cd "$SOURCE" && grep -rl HW_HAVE_ include src)
    export NAMING_OPTIONAL_LIBRARIES CCACHE_DIR=$BUILD/tests/ccache CCACHE_MAXSIZE=100M
    export CMAKE_C_COMPILER_LAUNCHER=$SOURCE/tests/install/cached-compile
}

# compiling COMMAND...: quietly, and on huge pages, which speed up a compiler.
compiling() {
    GLIBC_TUNABLES=glibc.malloc.hugetlb=1:glibc.malloc.top_pad=16777216 quietly "$@"
}

# assert_example_runs N PROGRAM: it prints what the manual shows for its Nth example.
assert_example_runs() {
    local printed
    printed=$("$2")
    assert_equal "$printed" "$(blocks text "$MANUAL" "$1")"
}

# build_consumer N [CMAKE OPTION...]: builds and runs a project from the manual's Nth CMake block,
# with a second program linked statically.
build_consumer() {
    mkdir consumer
    blocks c "$MANUAL" 1 >consumer/ring.c
    blocks cmake "$MANUAL" "$1" >consumer/CMakeLists.txt
    cat >>consumer/CMakeLists.txt <<'END'
add_executable(ring_static ring.c)
target_link_libraries(ring_static PRIVATE hopwalk::hopwalk_static)
END
    # Under Make, each progress message starts CMake again.
    quietly cmake -S consumer -B consumer/build -DCMAKE_RULE_MESSAGES=OFF "${@:2}"
    compiling cmake --build consumer/build --parallel 2
    assert_example_runs 1 consumer/build/ring
    assert_example_runs 1 consumer/build/ring_static
}

# main_job PROGRAM: goes from a compressed dump to an estimate, and prints all that must not depend
# on how the program was built.
main_job() {
    local folder
    folder=$(mktemp -d job-XXXXXX)
    "$1" generate ba --nodes 3000 --edges-per-node 4 -o "$folder/edges.gz" --quiet
    "$1" convert "$folder/edges.gz" -o "$folder/graph" --memory 32M --quiet
    "$1" info "$folder/graph" --json | jq -e .fingerprint
    "$1" walk "$folder/graph" --walks 300 --length 20 --strategy points --discard --json |
        jq -e .digest
    "$1" estimate "$folder/graph" --stat mean-degree --budget 20000 --quiet
}

# assert_does_main_job PROGRAM
assert_does_main_job() {
    main_job "$1" >theirs
    main_job "$HOPWALK" >ours
    diff theirs ours
}
