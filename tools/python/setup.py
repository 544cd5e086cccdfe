"""Builds the extension with the project's CMake files, which link the C library into it."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.sdist import sdist

HERE = Path(__file__).resolve().parent
# A source distribution holds, in this folder, the parts of the checkout that the build needs.
COPY = "checkout"
PARTS = ["include", "src", "tools/bench", "tools/hopwalk", "tools/scripts",
         "tools/python/extension"]
TOP = HERE / COPY if (HERE / COPY).exists() else HERE.parent.parent


def cmake(*arguments: str) -> None:
    if not shutil.which("cmake"):
        sys.exit("hopwalk is built with CMake. On Debian or Ubuntu: sudo apt-get install cmake")
    if subprocess.call(["cmake", *arguments]) != 0:
        sys.exit("CMake failed, and says why above. docs/python.md lists the packages it needs")


class BuildWithCMake(build_ext):
    def build_extension(self, extension: Extension) -> None:
        build = Path(self.build_temp).resolve()
        cmake(f"-S{TOP}", f"-B{build}", f"-DHOPWALK_PYTHON={sys.executable}", "-DHOPWALK_TESTS=OFF",
              "-DHOPWALK_INSTALL=OFF", "-DHOPWALK_WITH_MPI=OFF", "-DCMAKE_RULE_MESSAGES=OFF")
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(len(os.sched_getaffinity(0)))
        cmake("--build", str(build), "--target", "hopwalk_python", "--parallel", jobs)
        destination = Path(self.get_ext_fullpath(extension.name))  # type: ignore[no-untyped-call]
        destination.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(build / "python" / "hopwalk" / destination.name, destination)


class SourcesWithLibrary(sdist):
    def make_release_tree(self, base_dir: str, files: list[str]) -> None:
        super().make_release_tree(base_dir, files)
        for part in PARTS:
            shutil.copytree(TOP / part, Path(base_dir, COPY, part))
        shutil.copy(TOP / "CMakeLists.txt", Path(base_dir, COPY))


setup(version=re.findall('HW_VERSION "(.*)"', (TOP / "include/hopwalk.h").read_text())[0],
      ext_modules=[Extension("hopwalk._core", sources=[])],
      cmdclass={"build_ext": BuildWithCMake, "sdist": SourcesWithLibrary})
