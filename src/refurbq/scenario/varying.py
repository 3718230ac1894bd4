"""A scenario with other values at some keys."""

from collections.abc import Mapping
from typing import Any

from refurbq.errors import InputError, shown
from refurbq.parsing.validation import Model, overridden, validated


def vary(model: Model, overrides: Mapping[str, Any], source: str = "scenario") -> Model:
    """A validated copy of a scenario with other values at some dotted keys."""
    for key, value in overrides.items():
        if key in ("units", "units.time", "units.working_hours") or key.startswith("uncertainty"):
            raise InputError(
                f"{source}: {key}: has no effect once the file is read, so it cannot vary; "
                f"set it in the file, or with --set or `set` (got {shown(value)})"
            )
    # Its ranges are checked already, and checking them again would cost far more than the rest.
    data = overridden(vars(model) | {"uncertainty": None}, overrides, source)
    copy = validated(type(model), data, source)
    vars(copy)["uncertainty"] = vars(model)["uncertainty"]
    return copy
