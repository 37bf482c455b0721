#!/usr/bin/python3
"""The far fields of the handset in simulate.py. Its runs are the same, so fields/port_power.csv holds here too.

    simulate_far.py OUT BAND

Writes a file per module and port, as openEMS's own near-to-far-field transform leaves it.
"""

import argparse
import os
import tempfile
from pathlib import Path

import numpy as np
from simulate import BANDS, MODULES, build

BOX = np.array([20.8, 26.4, 6.4])  # half sizes of the recording box, mm
THETA_DEG = np.arange(0, 181, 5)
PHI_DEG = np.arange(0, 360, 5)


def solve(band: str, module: str, port: int, file: Path) -> None:
    channels_hz = list(BANDS[band]["channels"])
    solver, _ = build(band, module, (port,), lossy=False)
    box = solver.CreateNF2FFBox(start=-BOX, stop=BOX, frequency=channels_hz, sub_sampling=[2, 2, 2])
    with tempfile.TemporaryDirectory() as scratch:
        solver.Run(scratch, verbose=0, numThreads=1)
        os.chdir(file.parent)  # openEMS has moved into the folder that is about to go.
        box.CalcNF2FF(scratch, channels_hz, THETA_DEG, PHI_DEG, outfile=str(file))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("out", type=Path)
    parser.add_argument("band", choices=BANDS)
    arguments = parser.parse_args()
    out = arguments.out.resolve()
    for module in MODULES:
        folder = out / arguments.band / module
        folder.mkdir(parents=True, exist_ok=True)
        for port in range(1, 9):
            solve(arguments.band, module, port, folder / f"port{port}.h5")


if __name__ == "__main__":
    main()
