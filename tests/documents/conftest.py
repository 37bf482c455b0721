"""The reports as their readers open them. PDCHAR names the program to test."""

import csv
import os
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def name():
    return "<script>alert(1)</script> =1+1 안테나 天线"


@pytest.fixture(scope="session")
def pdchar():
    def run(*arguments):
        program = os.environ.get("PDCHAR", ROOT / "target/debug/pdchar")
        subprocess.run([program, *arguments], check=True, stdout=subprocess.DEVNULL)

    return run


@pytest.fixture(scope="session")
def project(tmp_path_factory, name):
    """The simulated handset and the LG SAR Char as one project, under an awkward name."""
    folder = tmp_path_factory.mktemp("project")
    for part in ("simdata", "codebooks"):
        shutil.copytree(ROOT / part, folder / part)
    project = folder / "simdata/handset/device.toml"
    sar = (folder / "simdata/lg-v600-sar/device.toml").read_text().split("[sar]")[1]
    for table in ("measurements", "pmax", "chosen"):
        sar = sar.replace(f'"{table}.csv"', f'"../lg-v600-sar/{table}.csv"')
    report = f"\n[report]\nmodel = '{name}'\nfcc_id = 'XXXEXAMPLE'\n"
    project.write_text(project.read_text().replace("Reference handset", name) + "\n[sar]" + sar + report)
    return project


@pytest.fixture(scope="session")
def results(pdchar, project):
    pdchar("run", project, "--out", project.parent / "out", "--quiet")
    return project.parent / "out"


@pytest.fixture(scope="session")
def limits(results):
    with open(results / "limits.csv") as file:
        columns = ("band", "module", "beam_id", "paired_with", "input_power_limit_dbm")
        rows = [[row[column] for column in columns] for row in csv.DictReader(file)]
    assert len(rows) == 90
    return rows
