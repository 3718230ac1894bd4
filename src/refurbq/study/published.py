"""What the paper prints. It is only ever compared against."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from refurbq.errors import InputError
from refurbq.scenario.fields import Number, Section
from refurbq.scenario.reading import read_mapping
from refurbq.scenario.validation import validated

TABLE_COLUMNS = ["return_probability", "willingness_to_pay", "ranking"]


class Plateau(Section):
    """Price and supply at both ends of the range where just the best grade is refurbished."""

    price: tuple[Number, Number]
    supply: tuple[Number, Number]


@dataclass(frozen=True)
class Published:
    table: pd.DataFrame
    plateau: Plateau


def load_published(table: str | Path, plateau: str | Path) -> Published:
    try:
        rankings = pd.read_csv(
            table, usecols=TABLE_COLUMNS, dtype=dict.fromkeys(TABLE_COLUMNS[:2], float)
        )
    except (OSError, ValueError) as error:
        raise InputError(f"{table}: expected the columns {TABLE_COLUMNS}: {error}") from None
    return Published(rankings, validated(Plateau, read_mapping(plateau), str(plateau)))
