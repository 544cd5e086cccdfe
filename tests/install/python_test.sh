#!/usr/bin/env bash
# The Python package installs from a git address, and from a wheel that was built from a source
# distribution. Each goes into a new virtual environment, without a package index.
source "$(dirname "$0")/lib.sh"
need git
[[ -x $BUILD/hopwalk-python ]] || skip "the Python package was not built"

python=$("$BUILD/hopwalk-python" -c 'import sys; print(sys.executable)')
offline=(--no-index --no-build-isolation --no-cache-dir --disable-pip-version-check)
unset PYTHONPATH
export CMAKE_BUILD_TYPE=None # Unoptimised, as in fetch_test.sh, whose objects it shares.
share_compilations
commit_source origin

# pip_in ENVIRONMENT ARGUMENT...: makes the environment, and runs the system's pip for it.
pip_in() {
    quietly "$python" -m venv --system-site-packages --without-pip "$1"
    compiling "$1/bin/python" -m pip "${@:2}" "${offline[@]}"
}

pip_in from-git install "git+file://$PWD/origin#subdirectory=tools/python"
(cd origin/tools/python &&
    quietly "$python" -c 'from setuptools import build_meta; build_meta.build_sdist("../../../dist")')
rm -rf origin
pip_in builder wheel --no-deps --wheel-dir dist dist/hopwalk-*.tar.gz
pip_in from-wheel install dist/hopwalk-*.whl

hopwalk generate ba --nodes 3000 --edges-per-node 4 -o edges.gz --quiet
expected="$(hopwalk --version) $(hopwalk convert edges.gz -o graph --json --quiet | jq -r .fingerprint)"
hopwalk walk graph --length 20 --method node2vec --q 2 -o walks.npy --quiet
for environment in from-git from-wheel; do
    assert_equal "$("$environment/bin/python" - <<'END'
import importlib.metadata, os, sys
for optional in ("pandas", "scipy", "networkx", "igraph", "gensim"):
    sys.modules[optional] = None  # importing it now fails
import hopwalk, numpy
assert hopwalk.__file__.startswith(sys.prefix)
assert os.path.exists(os.path.join(hopwalk.__path__[0], "py.typed"))
assert importlib.metadata.version("hopwalk") == hopwalk.__version__
graph = hopwalk.convert("edges.gz", temp_dir=".")
assert numpy.array_equal(graph.walks(20, method="node2vec", q=2), numpy.load("walks.npy"))
assert hopwalk.convert(numpy.loadtxt("edges.gz"), temp_dir=".").fingerprint == graph.fingerprint
assert "libhopwalk" not in open("/proc/self/maps").read()
print("hopwalk", hopwalk.__version__, graph.fingerprint)
END
    )" "$expected"
done
