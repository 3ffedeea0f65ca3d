"""Finds or builds the library and the programs that setup.py puts into the package."""
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

SOURCE = Path(__file__).resolve().parent.parent
PACKAGE_LIST = SOURCE / "cmake/packages.txt"
CHECKOUT_BUILD = Path(os.environ.get("DCOPNET_BUILD", SOURCE / "build"))
TARGETS = ["dcopnet", "dcopnet-ns3", "dcopnet-library"]
FILES = ["bin/dcopnet", "bin/dcopnet-ns3", "lib/libdcopnet.so.1"]


def is_built(folder: Path) -> bool:
    return all((folder / name).exists() for name in FILES)


def _configure(folder: Path) -> str | None:
    """Gives what stands in the way of a build, if anything does."""
    if not PACKAGE_LIST.exists():
        return ("this folder is only the Python package. Install it from a whole checkout or a git "
                "URL, or put an installed dcopnet on PATH")
    cause = "cmake is not on PATH"
    if shutil.which("cmake"):
        cmake = subprocess.run(["cmake", "-S", SOURCE, "-B", folder, "-DBUILD_TESTING=OFF"],
                               capture_output=True, text=True, errors="replace")
        if cmake.returncode == 0:
            return None
        cause = f"CMake failed:\n\n{cmake.stderr.strip()}"
    rows = [line.split() for line in PACKAGE_LIST.read_text().splitlines()]
    packages = " ".join(row[0] for row in rows if len(row) == 1)
    return f"{cause}\n\nOn Debian, this installs what it needs:\n\n    sudo apt install {packages}"


def leans_on_installation() -> bool:
    """Whether nothing is or can be built here, while PATH has a dcopnet with its library."""
    prefixes = [Path(folder, "dcopnet").resolve().parent.parent for folder in os.get_exec_path()
                if Path(folder, "dcopnet").is_file()]
    if is_built(CHECKOUT_BUILD) or not any(
            any(prefix.glob(f"{place}/libdcopnet.so.1"))
            for prefix in prefixes for place in ("lib*", "lib/*")):
        return False
    with tempfile.TemporaryDirectory() as folder:
        return _configure(Path(folder)) is not None


def build(folder: Path) -> None:
    if obstacle := _configure(folder):
        raise SystemExit(f"error: cannot build dcopnet: {obstacle}\n")
    jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(len(os.sched_getaffinity(0)))
    if subprocess.call(["cmake", "--build", folder, "--parallel", jobs, "--target", *TARGETS]) != 0:
        raise SystemExit("error: cannot build dcopnet, for the reason above")
