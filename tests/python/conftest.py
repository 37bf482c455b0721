"""The Python package, as installed. The tests marked `reference` read ../shared."""

import shutil
import subprocess
import sysconfig
from pathlib import Path

import pytest


def pytest_configure(config):
    config.addinivalue_line("markers", "reference: reads the reference data beside the repository")
    # A false alarm is a fault too.
    config.addinivalue_line("filterwarnings", "error::pdchar.InputWarning")


@pytest.fixture(scope="session")
def root():
    return Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def program():
    return shutil.which("pdchar", path=sysconfig.get_path("scripts"))


@pytest.fixture(scope="session")
def pristine(tmp_path_factory, program):
    folder = tmp_path_factory.mktemp("pristine")
    subprocess.run([program, "init", folder, "--example"], check=True)
    return folder


@pytest.fixture
def example(pristine, tmp_path, monkeypatch):
    """The project of `pdchar init example --example`, in the working folder."""
    monkeypatch.chdir(tmp_path)
    return shutil.copytree(pristine, Path("example"))
