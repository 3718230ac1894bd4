"""A column of results in words, with its unit."""

import re
from collections.abc import Mapping

import pandas as pd

from refurbq.engine.formulas.profit import TERMS
from refurbq.experiments.exhibits.levels import level_of
from refurbq.experiments.results.used import USED
from refurbq.experiments.solving.columns import LEVEL

# A key's pattern, its words and its unit. {0} is its grade or its station, as in "of used returns".
_KNOWN = (
    ("profit", "Profit", "{money} per {time}"),
    ("gain", "Gain from refurbishing", "{money} per {time}"),
    ("gain_percent", "Gain from refurbishing", "% of profit"),
    ("supply", "Refurbished supply", "units per {time}"),
    ("refurbished_price", "Refurbished price", "{money}"),
    (r"(market\.)?new_price", "New price", "{money}"),
    ("refurbished_share", "Share of returns refurbished", ""),
    (r"refurbished_share\.\d+", "Share of {0} refurbished", ""),
    ("simulated_profit", "Simulated profit", "{money} per {time}"),
    ("simulated_gain", "Simulated gain", "{money} per {time}"),
    ("simulated_supply", "Supply, checked by simulation", "units per {time}"),
    ("simulated_price", "Price, checked by simulation", "{money}"),
    (r"simulated_room\..+", "Room left by the limit on {1}, in simulation", ""),
    ("new_demand", "Demand for new products", "units per {time}"),
    ("refurbished_demand", "Demand for refurbished products", "units per {time}"),
    ("dismantled", "Returns dismantled", "units per {time}"),
    ("service_level", "Share of refurbished demand met", ""),
    (r"jobs\.\w+", "Mean units at {0}", ""),
    (r"utilization\.\w+", "Utilization of {0}", ""),
    *((rf"terms\.{term.key}", term.words.capitalize(), "{money} per {time}") for term in TERMS),
    (r"terms\..+", "{2}", "{money} per {time}"),
    (r"market\.willingness_to_pay", "Willingness to pay, δ", ""),
    (r"market\.dismantle_price_slope", "Dismantling slope, k", ""),
    (r"market\.size", "Market size", "buyers per {time}"),
    (r"market\.max_valuation", "Highest valuation", "{money}"),
    (r".*\.max_refurbishments", "Limit on refurbishing, η", ""),
    (r"policy\.priority", "Priority rule", ""),
    (r"returns\.probability\.0", "Probability of a first return", ""),
    (r"returns\.probability\.1", "Probability of a second return", ""),
    (r"returns\.probability", "Probability of a return", ""),
    (r"returns\.refund(\.0)?", "Share of the price refunded", ""),
    (r"grades\..*\.sells_for", "Price of {0}, as a share of the refurbished price", ""),
    (r"grades\..*\.share", "Share of {0}", ""),
    (r"grades\..*\.refurbish_time", "Time to refurbish {0}", "{times}"),
    (r"grades\..*\.refurbish_scv", "scv of refurbishing {0}", ""),
    (r"grades\..*\.refurbish_cost", "Cost of refurbishing {0}", "{money}"),
    (r"grades\..*\.dismantle_price", "Dismantling price of {0}", "{money}"),
    (r"costs\.manufacture", "Cost of making a unit", "{money}"),
    (r"costs\.dismantle", "Cost of dismantling a unit", "{money}"),
    (r"costs\.to_refurbishing", "Cost of moving a unit to refurbishing", "{money}"),
    (r"costs\.technician", "A technician's pay", "{money} per {time}"),
    (r"costs\.technician_hour", "Pay for an hour of repairs", "{money}"),
    (r"costs\.shop", "The shop's fixed cost", "{money} per {time}"),
    (r"stations\.\w+\.servers", "Servers at {0}", ""),
    (r"stations\.\w+\.mean_time", "Mean time at {0}", "{times}"),
    (r"stations\.\w+\.scv", "scv of the time at {0}", ""),
    (r"stations\.\w+\.holding_cost", "Holding cost at {0}", "{money} per unit per {time}"),
    (r"stations\.\w+\.turnaround", "The contractor's turnaround", "{times}"),
    (r"today\.\w+_sales", "Today's {1}", "units per {time}"),
)
_STATIONS = {"store": "the store", "consumers": "the consumers"}
_NO_CURRENCY = "money"


def split_unit(label: str) -> tuple[str, str]:
    """
    >>> split_unit("Profit (USD per week)"), split_unit("Priority rule")
    (('Profit', ' (USD per week)'), ('Priority rule', ''))
    """
    words, bracket, unit = label.rpartition(" (")
    is_unit = bracket and unit.endswith(")") and not unit.endswith("\\)")  # which ends a formula
    return (words, bracket + unit) if is_unit else (label, "")


class Labels:
    """The words for the columns of one table. A user's `own` words come first."""

    def __init__(self, table: pd.DataFrame, own: Mapping[str, str]) -> None:
        self.table = table
        self.own = own

    def __call__(self, column: str) -> str:
        if column in self.own:
            return self.own[column]
        if column.startswith(USED):
            return self(column.removeprefix(USED))
        if column.startswith(LEVEL):
            return self._of_a_level(column)
        # A list's position, as in grades.used.refurbish_cost.1, is the return count less 1.
        listed = re.fullmatch(r"(grades\..+\.[a-z_]+)\.(\d+)", column)
        key = listed[1] if listed else column
        which = f", return {int(listed[2]) + 1}" if listed else ""
        last_part = key.rpartition(".")[2].replace("_", " ")
        for pattern, words, unit in _KNOWN:
            if re.fullmatch(pattern, key):
                if unit == "{times}" and any(each.startswith(f"{column}=") for each in self.own):
                    unit = ""  # its levels are shown with their own
                name = last_part[:1].upper() + last_part[1:]
                return words.format(self._owner(key), last_part, name) + which + self._unit(unit)
        words = re.sub(r"^(parameters|market|costs|constraints)\.", "", column)
        words = re.sub(r"[._]", " ", words)
        return words[:1].upper() + words[1:]

    def _of_a_level(self, column: str) -> str:
        """It has its key's own values, unless it is a factor on them."""
        key = column.removeprefix(LEVEL)
        if column in self.table and key in self.table:
            own = self.table[key].map(level_of)
            if (own == self.table[column]).any():
                return self(key)
        return f"{split_unit(self(key))[0]} (factor)"

    def _owner(self, key: str) -> str:
        section, _, rest = key.partition(".")
        if section == "refurbished_share":
            return self._owner(f"grades.{rest}.share")
        if section != "grades":
            station = rest.partition(".")[0]
            return _STATIONS.get(station, station)
        grade = rest.rpartition(".")[0]
        return (
            "returns"
            if grade == "*"
            else f"{self._stated(f'grades.{grade}.name') or grade} returns"
        )

    def _unit(self, unit: str) -> str:
        """The paper's own scenarios have no currency, and no unit of time."""
        time = self._stated("units.time")
        text = unit.format(
            money=self._stated("units.currency") or _NO_CURRENCY,
            time=time or "unit time",
            times=f"{time}s" if time else "",
        )
        text = text.removeprefix(_NO_CURRENCY).strip()
        return f" ({text})" if text else ""

    def _stated(self, column: str) -> str | None:
        """The text that a column has in every row, if there is one."""
        if column not in self.table or self.table[column].nunique(dropna=False) != 1:
            return None
        return str(self.table[column].iloc[0])
