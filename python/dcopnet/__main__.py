"""The command `dcopnet` of an environment that pip has installed into."""
import os
import signal
import sys

from ._library import installation


def main() -> None:
    """Becomes the program, whose Python plugins then have this environment's packages."""
    os.environ.setdefault("DCOPNET_PYTHON", sys.executable)
    # Python ignores these, and the program would inherit that.
    for number in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(number, signal.SIG_DFL)
    program = str(installation()[0])
    os.execv(program, [program, *sys.argv[1:]])


if __name__ == "__main__":
    main()
