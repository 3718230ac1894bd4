"""What an experiment asks of a check, and the columns that it gets."""

from collections.abc import Iterable
from typing import Annotated

from pydantic import BeforeValidator, Field, TypeAdapter

from refurbq.inputs.parsing.fields import Number, Section, Seed
from refurbq.inputs.scenario.sections import YesOrNo

REPLICATIONS = 10


class Check(Section):
    orders: Annotated[Number, Field(ge=1_000, le=1e10)] = 3e6
    """The orders of new products at each simulated point. Four times as many halve an interval."""
    seed: Seed = 0
    """Each row draws its own random numbers from this."""


def _as_section(value: object) -> object:
    """`true` asks for the defaults, and `false` for no check."""
    if not isinstance(value, bool | str):
        return value
    try:
        return {} if TypeAdapter(YesOrNo).validate_python(value) else None
    except ValueError:
        raise ValueError("must be true, false, or hold `orders` and `seed`") from None


CheckOrNot = Annotated[
    Check | None, BeforeValidator(_as_section, json_schema_input_type=Check | YesOrNo | None)
]


CHECKED = ("simulated_profit", "simulated_gain", "simulated_supply", "simulated_price")
"""Every check has these, each with its `_ci`: half the width of a 95% interval."""
ROOM = "simulated_room."


def simulated_name(name: str) -> str:
    """The column of a variation's own number or range.

    >>> simulated_name("wait"), simulated_name("price")
    ('simulated_wait', 'simulated_own.price')
    """
    usual = f"simulated_{name}"
    return f"simulated_own.{name}" if usual.removesuffix("_ci") in CHECKED else usual


def with_intervals(names: Iterable[str]) -> list[str]:
    return [each for name in names for each in (name, f"{name}_ci")]
