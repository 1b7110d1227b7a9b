"""The coefficients' names, and the values at which a user fixes or starts them."""

from collections.abc import Iterable, Sequence

import numpy as np

from rankgas_core.arrays import Floats
from rankgas_core.model.adaptive import SETTING_NAMES
from rankgas_core.model.likelihood import Form
from rankgas_core.model.specification import Specification, Values


def beta_names(covariates: Iterable[str]) -> list[str]:
    return [f"beta[{name}]" for name in covariates]


def lag_names(form: Form) -> list[str]:
    return [*(f"alpha{k + 1}" for k in range(form.p)), *(f"phi{k + 1}" for k in range(form.q))]


def coefficient_names(specification: Specification, covariates: Iterable[str]) -> tuple[str, ...]:
    own = SETTING_NAMES if specification.model == "adaptive" else lag_names(Form.of(specification, 0.0))
    return (*beta_names(covariates), *own)


def in_order(values: Values | None, names: Sequence[str]) -> Floats:
    """NaN for a coefficient that has no value. Values for the coefficients of other models are passed over."""
    return np.array([(values or {}).get(name, np.nan) for name in names], dtype=np.float64)
