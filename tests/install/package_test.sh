#!/usr/bin/env bash
# The Debian package: its dependencies, the main job run from it, and find_package against it.
source "$(dirname "$0")/lib.sh"
need cpack dpkg-deb dpkg-shlibdeps file

quietly cpack --config "$BUILD/CPackConfig.cmake" -B "$PWD" -D CPACK_COMPONENTS_ALL=main
depends=$(dpkg-deb --field hopwalk_*.deb Depends)
for package in libc6 libzstd libarchive libxxhash libjansson liblzma; do
    assert_contains "$depends" "$package"
done
[[ $depends != *mpi* ]] || fail "the main package depends on MPI"
assert_contains "$(dpkg-deb --field hopwalk_*.deb Recommends)" gnuplot

dpkg-deb --extract hopwalk_*.deb root
assert_no_match -rF "$SOURCE" root/usr --include='*.cmake' --include='*.pc'
assert_does_main_job root/usr/bin/hopwalk
build_consumer 1 -DCMAKE_PREFIX_PATH="$PWD/root/usr"
