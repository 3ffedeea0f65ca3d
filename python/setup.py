"""Puts the library and the programs of a built checkout into the package.

Without a build, the package uses those of an installed dcopnet.
"""
import os
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.build_py import build_py

BUILD = Path(os.environ.get("DCOPNET_BUILD", Path(__file__).resolve().parent.parent / "build"))
NATIVE_FILES = ["bin/dcopnet", "bin/dcopnet-ns3", "lib/libdcopnet.so.1"]
IS_BUILT = all((BUILD / name).exists() for name in NATIVE_FILES)


class BuildWithNativeFiles(build_py):
    def run(self) -> None:
        super().run()
        for name in NATIVE_FILES if IS_BUILT else []:
            target = Path(self.build_lib, "dcopnet", "_native", name)
            self.mkpath(str(target.parent))
            self.copy_file(str(BUILD / name), str(target))


class PlatformDistribution(Distribution):
    def has_ext_modules(self) -> bool:
        return IS_BUILT


setup(cmdclass={"build_py": BuildWithNativeFiles}, distclass=PlatformDistribution)
