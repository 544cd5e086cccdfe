# shellcheck shell=bash disable=SC2034
# What the scripts here and .ci/run share: installing missing packages, and building.
# Sourcing it moves to the top of the checkout.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."

BUILD_PACKAGES=(gcc libc6-dev make cmake libzstd-dev libarchive-dev libxxhash-dev zlib1g-dev
    liblzma-dev libbz2-dev libjansson-dev)
TEST_PACKAGES=(python3 libcmocka-dev jq git g++ pkg-config dpkg-dev file time zstd xz-utils bzip2 zip
    locales python3-dev)
PYTHON_TEST_PACKAGES=(python3-pytest python3-numpy python3-pandas python3-scipy python3-networkx
    python3-igraph python3-venv python3-pip python3-setuptools python3-wheel)
# hopwalk works without these, so a release that lacks one does no harm.
OPTIONAL_PACKAGES=(liburing-dev libisal-dev gnuplot-nox)
# One test is skipped without it.
GDAL_PACKAGE=libgdal32

is_installed() {
    [[ $1 == gnuplot-nox ]] && command -v gnuplot >/dev/null && return
    [[ $1 == pkg-config ]] && command -v pkg-config >/dev/null && return
    [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$1" 2>/dev/null) =~ (^|$'\n')installed ]]
}

is_optional() {
    [[ " ${OPTIONAL_PACKAGES[*]} $GDAL_PACKAGE " == *" $1 "* ]]
}

as_root() {
    if ((EUID == 0)); then
        env DEBIAN_FRONTEND=noninteractive "$@"
    elif command -v sudo >/dev/null; then
        sudo env DEBIAN_FRONTEND=noninteractive "$@"
    else
        return 1
    fi
}

explain_other_system() {
    cat >&2 <<END
This is not Debian or Ubuntu, so nothing is installed for you. hopwalk needs a C compiler, CMake,
and the development files of zstd, libarchive, xxHash, zlib, xz, bzip2 and Jansson. liburing, ISA-L
and gnuplot are optional. The tests also need cmocka, jq and some Python libraries.
By Debian's names:
  $*
END
    command -v cmake >/dev/null
}

# install_missing PACKAGE...: fails only if one that is not optional stays missing.
install_missing() {
    if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
        explain_other_system "$@"
        return
    fi
    local package missing=() lacking=()
    for package; do
        is_installed "$package" || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    echo "Installing missing packages: ${missing[*]}"
    local install=(as_root apt-get install -y -qq --no-install-recommends)
    [[ -n ${lists_updated:-} ]] || as_root apt-get update -qq || true
    lists_updated=1
    "${install[@]}" "${missing[@]}" && return
    for package in "${missing[@]}"; do
        "${install[@]}" "$package" || is_optional "$package" || lacking+=("$package")
    done
    ((${#lacking[@]})) || return 0
    echo "Could not install them. As root, run: apt-get install ${lacking[*]}" >&2
    return 1
}

# unpack_gensim FOLDER
unpack_gensim() (
    downloads=$(mktemp -d) && trap 'rm -rf "$downloads"' EXIT &&
        (cd "$downloads" && apt-get download -qq python3-gensim python3-smart-open) &&
        find "$downloads" -name '*.deb' -exec dpkg-deb --extract {} "$downloads/root" \; &&
        mkdir -p "$1" && cp -r "$downloads"/root/usr/lib/python3/dist-packages/* "$1" &&
        PYTHONPATH=$1 /usr/bin/python3 -c 'import gensim.models'
)

# provide_gensim DIRECTORY: for the tests of that build. Debian's gensim depends, through smart_open,
# on the clients of Azure and AWS, which take minutes to install. It works without them, so the two
# are only unpacked, where hopwalk-python finds them.
provide_gensim() {
    [[ -d $1/python/gensim ]] || is_installed python3-gensim || unpack_gensim "$1/python" || {
        rm -rf "$1"/python/{gensim,smart_open}*
        install_missing python3-gensim
    }
}

# configure DIRECTORY [CMAKE OPTION...]
configure() {
    cmake -S . -B "$1" --log-level=WARNING "${@:2}" >/dev/null
}

# configure_sanitized DIRECTORY SANITIZERS [CMAKE OPTION...]
# Without PIE, a program need not relocate the sanitizers' tables each time it starts.
configure_sanitized() {
    configure "$1" -DCMAKE_C_COMPILER=clang -DHOPWALK_SANITIZE="$2" -DHOPWALK_INSTALL=OFF \
        -DHOPWALK_WITH_MPI=OFF -DCMAKE_BUILD_TYPE=None -DCMAKE_C_FLAGS='-O1 -gline-tables-only' \
        -DCMAKE_EXE_LINKER_FLAGS='-fuse-ld=lld -no-pie' "${@:3}"
}

# on_huge_pages COMMAND...: for compilers, which otherwise spend much of their time in page faults.
# Not for tests, some of which measure resident size.
on_huge_pages() {
    GLIBC_TUNABLES=glibc.malloc.hugetlb=1:glibc.malloc.top_pad=16777216 "$@"
}

# compile DIRECTORY [TARGET...]
compile() {
    local targets=("${@:2}")
    on_huge_pages cmake --build "$1" --parallel "$(nproc)" --target "${targets[@]:-all}"
}

# run_tests DIRECTORY [CTEST OPTION...]
run_tests() {
    (cd "$1" && ctest --parallel "$(nproc)" --output-on-failure --no-tests=error "${@:2}")
}
