"""The caller's values as arrays of the right kind and shape."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import refusal

# NumPy's letters for the kinds of data: integers, floats, and complex numbers.
REAL = "iuf"
COMPLEX = "iufc"


def numbers(name: str, value: ArrayLike, kinds: str) -> NDArray[Any]:
    """NumPy would otherwise drop a mask or an imaginary part, and read text as numbers."""
    if np.ma.is_masked(value):
        raise refusal(f"{name} has masked values", "give every value")
    try:
        array = np.asarray(value)
    except (TypeError, ValueError) as error:
        raise refusal(f"{name} is no array: {error}", "give a NumPy array, or lists of equal lengths") from None
    if array.dtype.kind not in kinds:
        raise refusal(f"{name} holds {array.dtype}", "give real numbers" if kinds == REAL else "give complex numbers")
    return array


def number(name: str, value: float) -> float:
    array = numbers(name, value, REAL)
    if array.ndim != 0:
        raise refusal(f"{name} has the shape {array.shape}", "give one number")
    return float(array)


def lines(name: str, value: ArrayLike) -> list[float]:
    array = numbers(name, value, REAL)
    if array.ndim != 1:
        raise refusal(f"{name} has the shape {array.shape}", "give the mesh lines along one axis, not a meshgrid")
    return [float(line) for line in array]


def field(name: str, value: ArrayLike, u_lines: int, v_lines: int) -> NDArray[np.complex128]:
    array = numbers(name, value, COMPLEX)
    if array.shape[1:] != (u_lines, v_lines, 3) or len(array) == 0:
        cause = f"{name} has the shape {array.shape}, where (ports, {u_lines}, {v_lines}, 3) fits the mesh lines"
        raise refusal(cause, "order the axes as [port, u, v, xyz], even for a single port")
    is_finite = np.isfinite(array)
    if not is_finite.all():
        first = [int(index) for index in np.unravel_index(is_finite.argmin(), array.shape)]
        raise refusal(f"{name}{first} is not finite", "keep the plane inside the solved region and outside metal")
    return complex128(array)


def weights(name: str, value: ArrayLike) -> NDArray[np.complex128]:
    array = numbers(name, value, COMPLEX)
    if array.ndim != 1:
        raise refusal(f"{name} has the shape {array.shape}", "give one beam: a complex amplitude per port")
    return complex128(array)


def complex128(array: NDArray[Any]) -> NDArray[np.complex128]:
    """Aligned and without gaps, since Rust cannot follow every stride that NumPy allows."""
    return np.require(array, np.complex128, ["C_CONTIGUOUS", "ALIGNED"])
