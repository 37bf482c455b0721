"""The peak power density on one plane, from arrays in memory."""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from . import _native
from ._errors import InputWarning, refusal

if TYPE_CHECKING:
    import polars as pl
    from numpy.typing import ArrayLike


@dataclass(frozen=True)
class Peak:
    """The highest mean of a beam, or of a pair at its worst phase."""

    pd_w_m2: float
    """The mean over the window."""
    phase_deg: float | None
    """For a pair, the phase of `paired_with` against `weights`."""
    u_mm: float
    """The window's centre along the plane's first axis."""
    v_mm: float
    """The window's centre along the second axis."""
    at_edge: bool
    """The window touches the plane's edge, so the true peak may lie beyond it."""
    border_w_m2: float | None
    """For a single beam, the highest mean along the plane's border. If it is above the beam's highest `pd_w_m2` on
    all surfaces, this plane misses the peak."""


class Surface:
    """The fields of a module's ports on one plane, at one frequency. It gives the peak density for any weights.

    The fields get the physics checks of a run. Each warning is issued as an `InputWarning`, and kept in `findings`.

    Args:
        e: In V/m, of the shape [port, u, v, xyz]: peak phasors with the time factor exp(+jwt), each port at full power.
        h: In A/m, likewise. Both arrays are copied.
        u_mm: The increasing mesh lines along the first of x, y, z that lies in the plane.
        v_mm: Those along the other.
        normal: The outward normal, as in "-z".
        metric: The definition of local density.
        window: The shape to average over.
        area_cm2: The window's area.
        freq_ghz: Only for the checks. Without it they go by the wavelength that the fields show, so a wrong band or
            length unit may pass.

    Raises:
        Error: The arrays or the settings cannot be used.
    """

    def __init__(
        self,
        e: ArrayLike,
        h: ArrayLike,
        u_mm: ArrayLike,
        v_mm: ArrayLike,
        normal: str,
        *,
        metric: Literal["total", "n+", "tot+", "mod+"] = "total",
        window: Literal["square", "rotating", "circle"] = "square",
        area_cm2: float = 4.0,
        freq_ghz: float | None = None,
    ) -> None:
        # Not at the top, where the command would wait for NumPy at each start.
        from . import _arrays

        u_lines = _arrays.lines("u_mm", u_mm)
        v_lines = _arrays.lines("v_mm", v_mm)
        e_array = _arrays.field("e", e, len(u_lines), len(v_lines))
        h_array = _arrays.field("h", h, len(u_lines), len(v_lines))
        if len(e_array) != len(h_array):
            raise refusal(f"e has {len(e_array)} ports and h {len(h_array)}", "give both for every port")
        for keyword, name in {"normal": normal, "metric": metric, "window": window}.items():
            if not (isinstance(name, str) and name.isprintable()):
                raise refusal(f"{keyword} is {name!r}", "give its name, as help(pdchar.Surface) shows")
        area = _arrays.number("area_cm2", area_cm2)
        self._native = _native.Surface(e_array, h_array, u_lines, v_lines, normal, metric, window, area)
        # A beam that is off, so that a window which does not fit is refused here.
        self.peak([0] * len(e_array))

        self._findings = self._native.findings(None if freq_ghz is None else _arrays.number("freq_ghz", freq_ghz))
        for severity, code, place, message in self._findings:
            # A surface has no verdict to withhold, so what would fail a run is refused.
            if severity == "error":
                cause, _, remedy = message.partition(". ")
                raise refusal(f"[{code}] {place}: {cause}", remedy)
            warnings.warn(f"[{code}] {place}: {message}", InputWarning, stacklevel=2)

    @property
    def findings(self) -> pl.DataFrame:
        """The findings about the fields, with the columns of `Result.findings`."""
        from . import _frames

        records = [dict(zip(_frames.FINDINGS, finding, strict=True)) for finding in self._findings]
        return _frames.frame(records, _frames.FINDINGS)

    def peak(self, weights: ArrayLike, paired_with: ArrayLike | None = None) -> Peak:
        """The highest mean of a beam, or of two beams at once at the worst phase between them.

        Other threads go on meanwhile, but those that share this surface take turns.

        Args:
            weights: A complex amplitude per port, where 1 is full power and 0 is off.
            paired_with: The weights of a pair's second beam.

        Raises:
            Error: The weights are not one finite number per port.
        """
        from . import _arrays

        first = _arrays.weights("weights", weights)
        second = None if paired_with is None else _arrays.weights("paired_with", paired_with)
        return Peak(**self._native.peak(first, second))
