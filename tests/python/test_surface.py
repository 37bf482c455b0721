"""`pdchar.Surface`, against closed forms and the brute-force reference."""

import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import h5py
import numpy as np
import pdchar
import polars as pl
import pytest

OHM = 376.730313
U_MM, V_MM = np.linspace(0, 40, 41), np.linspace(0, 30, 31)


def waves(*densities_w_m2, shape=(41, 31)):
    """A plane wave along +z per port."""
    e, h = np.zeros((2, len(densities_w_m2), *shape, 3), complex)
    e[..., 0] = np.sqrt(2 * OHM * np.array(densities_w_m2))[:, None, None]
    h[..., 1] = e[..., 0] / OHM
    return e, h


def solved(fields, surface, ghz, band="n261", module="QTM0"):
    """The eight ports of a simulated handset at 6 dBm, as arguments for `Surface`."""
    power = pl.read_csv(fields / "port_power.csv").filter(band=band, module=module, channel="mid")
    ports = {"E": [], "H": []}
    for port, incident_w in power.sort("port").select("port", "incident_w").rows():
        for letter, arrays in ports.items():
            with h5py.File(fields / f"{band}/{module}/port{port}/{surface}_{letter}.h5") as file:
                data = file["FieldData/FD"]
                k = np.argmin(abs(data.attrs["frequency"] - ghz * 1e9))
                field = data[f"f{k}_real"][:].astype(float) + 1j * data[f"f{k}_imag"][:]
                lines = [file[f"Mesh/{axis}"][:].astype(float) * 1e3 for axis in "xyz"]
            # openEMS stores [xyz, z, y, x].
            arrays.append(field.T.squeeze() * np.sqrt(10 ** (0.6 - 3) / incident_w))
    return np.array(ports["E"]), np.array(ports["H"]), *(line for line in lines if len(line) > 1)


@pytest.fixture(scope="module")
def back(root):
    return solved(root / "simdata/handset/fields", "back", 27.925)


def sliced(array):
    """The same values, as every second element of a larger array and with each axis running backwards."""
    steps = (slice(None, None, -2),) * array.ndim
    view = np.full([2 * length for length in array.shape], np.nan, array.dtype)[steps]
    view[...] = array
    return view


def unaligned(array):
    return np.frombuffer(b"\0" + array.tobytes(), array.dtype, offset=1).reshape(array.shape)


LAYOUTS = {"C": np.ascontiguousarray, "Fortran": np.asfortranarray, "sliced": sliced}
OTHER_FORMS = {
    "unaligned": unaligned,
    "big-endian": lambda array: array.astype(array.dtype.newbyteorder(">")),
    "single precision": lambda array: array.astype(np.complex64 if np.iscomplexobj(array) else np.float32),
    "lists": np.ndarray.tolist,
}
BEAM = np.array([1, 1j, -1, 0.5j, 0, 0, 0, 0])
PARTNER = np.array([0, 0, 0, 0, 0.7, np.exp(0.8j), 1j, -1])


def test_two_plane_waves_add_as_amplitudes():
    surface = pdchar.Surface(*waves(1, 9), U_MM, V_MM, normal="+z")
    single = surface.peak([0, 0.5])
    assert (single.pd_w_m2, single.phase_deg) == (pytest.approx(2.25, rel=1e-5), None)
    pair = surface.peak([1, 0], paired_with=[0, 1j])
    assert (pair.pd_w_m2, pair.phase_deg) == (pytest.approx(16, rel=1e-3), pytest.approx(270, abs=2))
    assert surface.findings.is_empty()


@pytest.mark.parametrize("form", [*LAYOUTS, *OTHER_FORMS])
def test_any_form_of_array_gives_the_same_peak(back, form):
    change = (LAYOUTS | OTHER_FORMS)[form]
    plain = pdchar.Surface(*back, "-z").peak(BEAM, PARTNER)
    other = pdchar.Surface(*map(change, back), "-z").peak(change(BEAM), change(PARTNER))
    assert (other.pd_w_m2, other.u_mm, other.v_mm) == pytest.approx((plain.pd_w_m2, plain.u_mm, plain.v_mm), rel=1e-4)


@pytest.mark.reference
@pytest.mark.parametrize(
    "module, name, normal, metric, window, area_cm2",
    [
        ("QTM0", "back", "-z", "total", "square", 4),
        ("QTM1", "right", "+x", "n+", "square", 1),
        ("QTM2", "top", "+y", "tot+", "square", 4),
        ("QTM0", "back", "-z", "mod+", "circle", 4),
        ("QTM0", "back", "-z", "tot+", "rotating", 4),
    ],
)
def test_a_beam_and_a_pair_agree_with_the_oracle(root, monkeypatch, module, name, normal, metric, window, area_cm2):
    monkeypatch.syspath_prepend(root.parent / "shared/reference")
    import oracle

    e, h, u_mm, v_mm = arrays = solved(root.parent / "shared/fullwave/fields", name, 27.925, module=module)
    peak_of = oracle.peak_finder(u_mm, v_mm, window, 100 * area_cm2)

    def density(weights):
        fields = (np.einsum("p,puvc->cuv", weights, field) for field in (e, h))
        return peak_of(oracle.local_density(*fields, metric, normal))

    def pair_at(deg):
        return density(BEAM + np.exp(1j * np.radians(deg)) * PARTNER)

    beam_w_m2, (pair_w_m2, _) = density(BEAM), oracle.worst_phase(pair_at, 10)
    for layout, change in LAYOUTS.items():
        surface = pdchar.Surface(*map(change, arrays), normal, metric=metric, window=window, area_cm2=area_cm2)
        beam, pair = surface.peak(change(BEAM)), surface.peak(change(BEAM), paired_with=change(PARTNER))
        # The oracle must also find its worst density at the phase that pdchar names.
        ratios = [beam.pd_w_m2 / beam_w_m2, pair.pd_w_m2 / pair_w_m2, pair_at(pair.phase_deg) / pair_w_m2]
        errors_db = 10 * np.log10(ratios)
        print(name, metric, window, layout, errors_db.round(4))
        assert abs(errors_db).max() < 0.01


@pytest.mark.parametrize("freq_ghz", [None, 27.925])
@pytest.mark.parametrize(
    "slip, message",
    [
        (lambda e, h: (e.conj(), h.conj()), "Conjugate both arrays"),
        (lambda e, h: (e, h / np.sqrt(2)), "H is too large or too small"),
        (lambda e, h: (e.real, h.real), "imaginary parts are missing"),
        (lambda e, h: (e, np.roll(h, 1, axis=0)), "Maxwell"),
        (lambda e, h: (e[..., ::-1], h[..., ::-1]), "Maxwell"),
        (lambda e, h: (e[[0, 0, 1]], h[[0, 0, 1]]), "index 0 and 1: Two ports have the same field"),
    ],
)
def test_a_slip_in_the_fields_is_warned_of(back, slip, message, freq_ghz):
    e, h, u_mm, v_mm = back
    assert pdchar.Surface(*back, "-z", freq_ghz=freq_ghz).findings.is_empty()
    with pytest.warns(pdchar.InputWarning) as warned:
        surface = pdchar.Surface(*slip(e, h), u_mm, v_mm, "-z", freq_ghz=freq_ghz)
    assert any(message in str(warning.message) for warning in warned)
    assert surface.findings.height == len(warned) and warned[0].filename == __file__


def test_the_stated_frequency_shows_another_band(back):
    with pytest.warns(pdchar.InputWarning, match="another wavelength"):
        pdchar.Surface(*back, "-z", freq_ghz=38.5)


def with_value(array, value):
    spoilt = array.copy()
    spoilt[0, 7, 3, 2] = value
    return spoilt


E, H = waves(1, 9)


@pytest.mark.parametrize(
    "changes, message",
    [
        ({"e": E[0]}, r"\(41, 31, 3\), where \(ports, 41, 31, 3\)"),
        ({"h": H.swapaxes(1, 2)}, "h has the shape"),
        ({"e": E[:0], "h": H[:0]}, "e has the shape"),
        ({"h": H[:1]}, "2 ports and h 1"),
        ({"e": with_value(E, np.nan)}, r"e\[0, 7, 3, 2\] is not finite"),
        ({"h": with_value(H, complex(0, np.inf))}, "not finite"),
        ({"e": with_value(E, 1e300)}, "not finite"),
        ({"e": 0 * E}, "zero everywhere"),
        ({"e": H, "h": E}, "given as H"),
        ({"e": np.ma.masked_equal(E, 0)}, "masked"),
        ({"e": E.astype(str)}, "e holds"),
        ({"e": None}, "e holds object"),
        ({"e": [[1, 2], [3]]}, "e is no array"),
        ({"u_mm": U_MM[::-1]}, "increasing"),
        ({"u_mm": U_MM * np.nan}, "finite"),
        ({"u_mm": U_MM + 0j}, "u_mm holds complex"),
        ({"u_mm": np.meshgrid(U_MM, V_MM)[0]}, "meshgrid"),
        ({"u_mm": U_MM / 100, "v_mm": V_MM / 100}, "window"),
        ({"normal": "up"}, "the normal"),
        ({"normal": (0, 0, 1)}, "normal is"),
        ({"normal": "-z", "metric": "n+"}, "flux-against-normal"),
        ({"metric": "tot"}, "tot\\+"),
        ({"window": "round"}, "circle"),
        ({"area_cm2": 400}, "area|window"),
        ({"area_cm2": "4"}, "area_cm2 holds"),
        ({"freq_ghz": 28e9}, "in GHz"),
    ],
)
def test_bad_arrays_and_settings_raise_the_one_error(changes, message):
    with pytest.raises(pdchar.Error, match=message) as raised:
        pdchar.Surface(**{"e": E, "h": H, "u_mm": U_MM, "v_mm": V_MM, "normal": "+z"} | changes)
    assert all(problem.cause and problem.remedy for problem in raised.value.problems)


@pytest.mark.parametrize("weights", [[1], [1, 0, 0], [[1, 0]], 1, [np.nan, 1], [1e200, 0], ["1", "0"], [None, 1]])
def test_bad_weights_raise_the_one_error_and_leave_the_surface_sound(weights):
    surface = pdchar.Surface(E, H, U_MM, V_MM, "+z")
    for arguments in ([weights], [[1, 0], weights]):
        with pytest.raises(pdchar.Error):
            surface.peak(*arguments)
    assert surface.peak([1, 0]).pd_w_m2 == pytest.approx(1, rel=1e-5)


def test_threads_may_share_a_surface(back):
    surface = pdchar.Surface(*back, "-z")
    beams = [np.roll(BEAM, shift % 8) for shift in range(200)]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(surface.peak, beams)) == [surface.peak(beam) for beam in beams]


def test_the_interpreters_lock_is_released_while_computing(back):
    surface = pdchar.Surface(*back, "-z", window="rotating")
    go, ran = threading.Event(), []
    other = threading.Thread(target=lambda: ran.append(go.wait()))
    interval_s = sys.getswitchinterval()
    # Python then takes the lock from no thread, so the other runs only if the compiled code gives it up.
    sys.setswitchinterval(1000)
    try:
        other.start()
        go.set()
        for _ in range(1000):
            if not ran:
                surface._native.peak(BEAM, PARTNER)
        assert ran
    finally:
        sys.setswitchinterval(interval_s)
        other.join()
