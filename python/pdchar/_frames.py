"""The result tables as DataFrames. Each column's type is fixed here, whatever values it holds."""

from collections.abc import Mapping, Sequence

import polars as pl

Schema = dict[str, type[pl.DataType]]

_BEAM: Schema = {"band": pl.String, "module": pl.String, "beam_id": pl.Int64}
_POSITION: Schema = {
    "x_mm": pl.Float64,
    "y_mm": pl.Float64,
    "z_mm": pl.Float64,
    "turn_deg": pl.Float64,
    "at_edge": pl.Boolean,
}

LIMITS: Schema = {
    **_BEAM,
    "paired_with": pl.Int64,
    "input_power_limit_dbm": pl.Float64,
    "unrounded_dbm": pl.Float64,
    "scaling_factor": pl.Float64,
    "pd_w_m2": pl.Float64,
    "worst_channel": pl.String,
    "worst_surface": pl.String,
    "worst_phase_deg": pl.Float64,
    "delta_min_db": pl.Float64,
    "correction_db": pl.Float64,
    "provisional": pl.Boolean,
    "area_cm2": pl.Float64,
    "design_target_w_m2": pl.Float64,
    "sim_power_dbm": pl.Float64,
    "ant_type": pl.String,
    "delta_min_group": pl.String,
    **_POSITION,
    "backoff_db": pl.Float64,
    "backoff_reason": pl.String,
}

DENSITIES: Schema = {
    **_BEAM,
    "paired_with": pl.Int64,
    "channel": pl.String,
    "surface": pl.String,
    "pd_w_m2": pl.Float64,
    "worst_phase_deg": pl.Float64,
    "area_cm2": pl.Float64,
    **_POSITION,
}

TEST_PLAN: Schema = {
    **_BEAM,
    "surface": pl.String,
    "channel": pl.String,
    "power_dbm": pl.Float64,
    "purpose": pl.String,
    "expected_w_m2": pl.Float64,
    "due": pl.String,
    "area_cm2": pl.Float64,
}

FINDINGS: Schema = {"severity": pl.String, "code": pl.String, "where": pl.String, "message": pl.String}


def with_state(schema: Schema) -> Schema:
    """In a project with states, the tables of beams end with one more column."""
    return {**schema, "state": pl.String}


def frame(records: Sequence[Mapping[str, object]], schema: Schema) -> pl.DataFrame:
    return pl.DataFrame({column: [record[column] for record in records] for column in schema}, schema=schema)
