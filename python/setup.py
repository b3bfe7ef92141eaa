"""Builds the C library with its own configure and make, and puts it into the package."""
from __future__ import annotations

import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.build_py import build_py
from setuptools.command.sdist import sdist

try:
    from setuptools.command.bdist_wheel import bdist_wheel
except ImportError:  # before its version 70.1
    from wheel.bdist_wheel import bdist_wheel

HERE = Path(__file__).resolve().parent
ROOT = HERE / "library" if (HERE / "library").is_dir() else HERE.parent

NEEDS = """
The C library did not build; the cause is above. On Debian and Ubuntu it needs:
    apt-get install gcc make autoconf automake libtool pkg-config libglpk-dev libgsl-dev \\
        libjansson-dev libexpat1-dev libsuitesparse-dev zlib1g-dev libyaml-dev libhdf5-dev
"""


def copy_library(target: Path) -> None:
    """What it takes to configure and make the library, without the products of any build."""
    products = shutil.ignore_patterns("*.o", "*.lo", "*.la", ".libs", ".deps", ".dirstamp")
    names = ["configure.ac", "Makefile.am", "chainflow.pc.in", "COPYING", "include", "lib"]
    if not (ROOT / ".git").exists():  # a release archive, which needs no autotools
        names += ["configure", "Makefile.in", "aclocal.m4", "build-aux", "m4"]
    for source in [*(ROOT / name for name in names), *ROOT.glob("*/Makefile.inc")]:
        copy = target / source.relative_to(ROOT)
        copy.parent.mkdir(parents=True, exist_ok=True)
        if source.is_dir():
            shutil.copytree(source, copy, ignore=products)
        elif source.exists():
            shutil.copy2(source, copy)


def build_library(target: Path) -> None:
    """It is built in a copy, so that no build in the checkout is disturbed."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        copy_library(folder)
        commands = [["sh", "configure", "--quiet", "--disable-static", "--disable-bundled-command",
                     "--disable-dependency-tracking", "CFLAGS=" + os.environ.get("CFLAGS", "-O3")],
                    ["make", f"-j{os.cpu_count() or 1}", "libchainflow.la"]]
        if not (folder / "configure").exists():
            commands.insert(0, ["autoreconf", "--install"])
        try:
            for command in commands:
                subprocess.run(command, cwd=folder, check=True)
        except (OSError, subprocess.CalledProcessError) as error:
            raise SystemExit(f"{error}\n{NEEDS}") from error
        (built,) = (path for suffix in ("so", "dylib")
                    for path in folder.glob(f".libs/libchainflow.{suffix}"))
        shutil.copy(built, target / "libchainflow.so")


class BuildWithLibrary(build_py):  # type: ignore[misc]
    def run(self) -> None:
        super().run()
        build_library(Path(HERE if self.editable_mode else self.build_lib) / "chainflow")


class SourceWithLibrary(sdist):  # type: ignore[misc]
    def make_release_tree(self, base_dir: str, files: list[str]) -> None:
        super().make_release_tree(base_dir, files)
        copy_library(Path(base_dir) / "library")
        (Path(base_dir) / "COPYING").unlink(missing_ok=True)  # a link, in a checkout
        shutil.copy(ROOT / "COPYING", base_dir)


class ForOnePlatform(Distribution):  # type: ignore[misc]
    def has_ext_modules(self) -> bool:
        return True

    def parse_config_files(self, *arguments: object, **keywords: object) -> None:
        """Version 66 of setuptools finds no licence file unaided, and overrides setup()'s."""
        super().parse_config_files(*arguments, **keywords)
        self.metadata.license_files = ["COPYING"]


class ForAnyPython(bdist_wheel):  # type: ignore[misc]
    def get_tag(self) -> tuple[str, str, str]:
        return "py3", "none", super().get_tag()[2]


setup(version=re.findall(r"AC_INIT\(\[chainflow\], \[(.*?)\]",
                         (ROOT / "configure.ac").read_text())[0],
      **{"license_expression" if hasattr(Distribution().metadata, "license_expression")
         else "license": "GPL-3.0-or-later"},
      distclass=ForOnePlatform,
      cmdclass={"build_py": BuildWithLibrary, "sdist": SourceWithLibrary,
                "bdist_wheel": ForAnyPython})
