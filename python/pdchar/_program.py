"""The `pdchar` command.

`run` and the jobs of `pdchar submit` start this very file as a script. So they get this version of pdchar, however
the caller found it, and never a `pdchar.py` that lies in the working folder.
"""

import importlib
import os
import signal
import sys
from typing import NoReturn


def launcher() -> list[str]:
    """The words that start the program in a new process."""
    return [interpreter(), os.path.abspath(__file__)]


def interpreter() -> str:
    """In a program that embeds Python, as solvers do, `sys.executable` may be that program."""
    if os.path.basename(sys.executable or "").lower().startswith("python"):
        return sys.executable
    return os.path.join(sys.base_exec_prefix, "python.exe" if os.name == "nt" else "bin/python3")


def main(native_module: str = "pdchar._native") -> NoReturn:
    # Python's own handler would only note Ctrl-C, and act on it when the work is done.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    native = importlib.import_module(native_module)
    sys.exit(native.command_line(launcher(), sys.argv[1:]))


if __name__ == "__main__":
    sys.path.insert(0, os.path.dirname(os.path.abspath(__file__)))
    main("_native")
