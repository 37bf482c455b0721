"""A project's results."""

from __future__ import annotations

import os
import tempfile
import warnings
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

from . import _child
from ._errors import InputWarning, refusal

if TYPE_CHECKING:
    import polars as pl


@dataclass(frozen=True, eq=False)
class Result:
    """What `run` found. Each table has the columns and digits of its file; the first three are empty without `[pd]`."""

    verdict: Literal["compliant", "provisional", "not compliant"]
    """Only limits that are `compliant` can be filed."""
    limits: pl.DataFrame = field(repr=False)
    """As in limits.csv: a row per beam and per pair."""
    densities: pl.DataFrame = field(repr=False)
    """As in pd.csv: a row per beam or pair, channel, surface and area."""
    test_plan: pl.DataFrame = field(repr=False)
    """As in test_plan.csv: the measurements that are still to be made."""
    findings: pl.DataFrame = field(repr=False)
    """As in findings.csv, errors first."""


def run(project: str | os.PathLike[str], out: str | os.PathLike[str] | None = None) -> Result:
    """Derives a project's limits, as the command `pdchar run` does.

    Args:
        project: The project file, or its folder.
        out: A result folder to write as well, with the plots and reports. A later run into it computes only what
            has changed. Without it, nothing is kept on disk.

    Raises:
        Error: The inputs cannot be used. A result that is not compliant raises nothing: look at its verdict.
    """
    # Not at the top, where the command would wait for polars at each start.
    from . import _frames

    path = _path("project", project)
    if out is None:
        with tempfile.TemporaryDirectory(prefix="pdchar-") as scratch:
            summary, remarks = _child.summary(path, [f"--out={scratch}", "--tables-only"])
    else:
        summary, remarks = _child.summary(path, [f"--out={_path('out', out)}"])
    for remark in remarks:
        warnings.warn(remark, InputWarning, stacklevel=2)
    tables = summary["tables"]
    return Result(
        verdict=summary["verdict"],
        limits=_frames.frame(tables.get("limits", []), _frames.LIMITS),
        densities=_frames.frame(tables.get("pd", []), _frames.DENSITIES),
        test_plan=_frames.frame(tables.get("test_plan", []), _frames.TEST_PLAN),
        findings=_frames.frame(tables["findings"], _frames.FINDINGS),
    )


def _path(name: str, value: str | os.PathLike[str]) -> str:
    text = os.fsdecode(value) if isinstance(value, str | bytes | os.PathLike) else ""
    if not text or "\0" in text:
        raise refusal(f"{name} is {value!r}, which is no path", "give a string or a pathlib.Path")
    return text
