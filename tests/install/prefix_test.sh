#!/usr/bin/env bash
# An installed tree, moved elsewhere: its symbols, pkg-config, the manual's C examples, C++, the man
# page and the completion.
source "$(dirname "$0")/lib.sh"
need pkg-config c++ nm

quietly cmake --install "$BUILD" --prefix "$PWD/first"
mv first prefix
PKG_CONFIG_PATH=$(dirname "$(find "$PWD/prefix" -name hopwalk.pc)")
LD_LIBRARY_PATH=$(dirname "$PKG_CONFIG_PATH")
export PKG_CONFIG_PATH LD_LIBRARY_PATH
assert_equal "hopwalk $(pkg-config --modversion hopwalk)" "$(prefix/bin/hopwalk --version)"
assert_contains "$(objdump -p "$LD_LIBRARY_PATH/libhopwalk.so")" libhopwalk.so.1

# The shared library exports exactly the header's functions, and the static one only hw_ names.
cc -E -P prefix/include/hopwalk.h | tr '\n' ' ' | grep -oE '"default"\)\)\)[^(]*\(' |
    grep -oE 'hw_[a-z0-9_]+\($' | tr -d '(' | sort >declared
nm -D --defined-only "$LD_LIBRARY_PATH/libhopwalk.so" |
    awk '$2 != "A" { sub(/@.*/, "", $3); print $3 }' | sort >exported
diff declared exported
nm -g --defined-only "$LD_LIBRARY_PATH/libhopwalk.a" >globals
assert_equal "$(awk 'NF == 3 && $3 !~ /^hw_/' globals)" ""

# The library neither prints, nor exits, nor handles a signal, nor keeps writable globals.
nm -D --undefined-only "$LD_LIBRARY_PATH/libhopwalk.so" >imported
assert_no_match -Ew 'std(out|err)|printf|puts|perror|_?exit|signal|sigaction' imported
assert_equal "$(size -A "$LD_LIBRARY_PATH/libhopwalk.a" | awk '
    /^[^ ]+ +\(ex/ { object = $1 }
    $1 ~ /^\.t?(bss|data)(\.rel(\.local)?)?$/ && $2 > 0 { print object }')" ""

read -ra flags <<<"$(pkg-config --cflags --libs hopwalk)"
for ((n = 1; n <= $(grep -c '^```c$' "$MANUAL"); n++)); do
    blocks c "$MANUAL" "$n" >example.c
    cc -std=c11 -Wall -Wextra -Wpedantic -Werror example.c "${flags[@]}" -o example
    assert_example_runs "$n" ./example
done

blocks c "$MANUAL" 1 >ring.c
read -ra static_flags <<<"$(pkg-config --static --cflags --libs hopwalk)"
cc ring.c "${static_flags[@]/#-lhopwalk/-l:libhopwalk.a}" -o static
LD_LIBRARY_PATH='' assert_example_runs 1 ./static

printf '#include <hopwalk.h>\nint main() { hw_context_free(hw_context_new()); }\n' >caller.cpp
c++ -std=c++11 -Wall -Wextra -Wpedantic -Werror caller.cpp "${flags[@]}" -o caller
./caller

page=prefix/share/man/man1/hopwalk.1
for command in convert info verify export generate walk exact estimate evaluate merge reproduce crawl serve sample; do
    grep -q "^\.SS $command: " "$page"
done
if command -v groff >/dev/null; then
    assert_equal "$(groff -man -ww -z -Tutf8 "$page" 2>&1)" ""
fi

# shellcheck source=/dev/null
source prefix/share/bash-completion/completions/hopwalk
completed() {
    trap - ERR # compgen fails where nothing matches.
    set +e
    # shellcheck disable=SC2034
    local COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
    _hopwalk hopwalk "${@: -1}" "${@: -2:1}"
    echo "${COMPREPLY[*]}"
}
assert_equal "$(completed hopwalk es)" estimate
assert_equal "$(completed hopwalk walk graph --len)" --length
assert_equal "$(completed hopwalk export --layer a)" aux
assert_equal "$(completed hopwalk info gra)" ""
