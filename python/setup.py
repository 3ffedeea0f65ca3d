"""Puts the library and the programs into the package: a built checkout's, or newly built ones."""
import sys
import tempfile
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.build_py import build_py

# The build back end runs this file without its folder on the path.
sys.path.insert(0, str(Path(__file__).resolve().parent))
import native_build  # noqa: E402

HAS_NATIVE_FILES = not native_build.leans_on_installation()


class BuildWithNativeFiles(build_py):
    def run(self) -> None:
        super().run()
        if not HAS_NATIVE_FILES:
            return
        with tempfile.TemporaryDirectory(prefix="dcopnet-build-") as scratch:
            folder = native_build.CHECKOUT_BUILD
            if not native_build.is_built(folder):
                # An editable package stays in the checkout, and looks for the build there.
                folder = folder if getattr(self, "editable_mode", False) else Path(scratch)
                native_build.build(folder)
            for name in native_build.FILES:
                target = Path(self.build_lib, "dcopnet", "_native", name)
                self.mkpath(str(target.parent))
                self.copy_file(str(folder / name), str(target))


class PlatformDistribution(Distribution):
    def has_ext_modules(self) -> bool:
        return HAS_NATIVE_FILES


# A package without the program must not hide or replace the installed one.
commands = ["dcopnet = dcopnet.__main__:main"] if HAS_NATIVE_FILES else []
setup(cmdclass={"build_py": BuildWithNativeFiles}, distclass=PlatformDistribution,
      entry_points={"console_scripts": commands})
