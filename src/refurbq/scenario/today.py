"""What a firm sells today, and the market that this implies. docs/model.md has the equations."""

import math
from collections.abc import Mapping
from typing import Annotated, Literal, Self, TypeVar

from pydantic import BeforeValidator, Field, model_validator

from refurbq.parsing.fields import Amount, Elasticity, Positive, Section, Share, keyword
from refurbq.parsing.units import Price
from refurbq.scenario.market import Market

S = TypeVar("S", bound=Section)
NEARLY_ALL = 0.99
"""What a service level of 100% is taken for. Never running out would need an endless stock."""


class Today(Section):
    new_sales: Positive
    """New products sold per unit time, before returns."""
    price_elasticity: Elasticity | None = None
    """The percent of new sales lost per percent of price, with no refurbished offer; either
    sign. Not needed with market.refurbished_demand."""
    refurbished_price: Price | None = None
    """The price of refurbished products, if any are sold."""
    refurbished_sales: Amount = 0.0
    """Refurbished products sold per unit time."""
    service_level: Annotated[Share, Field(gt=0)] = 0.95
    """The share of refurbished demand that is met. 100% is taken as 99%."""
    priority: Annotated[Literal["grade", "none"], BeforeValidator(keyword)] = "grade"
    """Whether today's shop takes the best grades first, or every grade alike."""

    @property
    def served(self) -> float:
        """f: the service level as the model uses it."""
        return NEARLY_ALL if self.service_level == 1 else self.service_level

    @model_validator(mode="after")
    def _sales_have_a_price(self) -> Self:
        if self.refurbished_sales and self.refurbished_price is None:
            raise ValueError(
                f"refurbished_sales ({self.refurbished_sales:g}) need a refurbished_price"
            )
        if self.refurbished_price and "refurbished_sales" not in self.model_fields_set:
            raise ValueError(
                f"refurbished_price ({self.refurbished_price:g}) needs refurbished_sales"
            )
        return self

    def derives(self, has_line: bool) -> dict[str, str]:
        """The keys of `market` that follow, each with the fact that it follows from."""
        keys = {"max_valuation": "price_elasticity" if self.price_elasticity else "new_sales"}
        if self.price_elasticity:
            keys["size"] = "new_sales"
        if self.refurbished_sales and not has_line:
            keys["willingness_to_pay"] = "refurbished_sales"
        return keys

    def completed(self, market: Market) -> Market:
        """`market` with what follows from these facts. Its stated keys stay the same."""
        e, price, point = self.price_elasticity, self.refurbished_price, market.refurbished_demand
        if not e and not point:
            raise ValueError(
                "today.price_elasticity: is missing; give it, or market.refurbished_demand"
            )
        served = 1.0 if market.has_broker else self.served
        buyers = self.refurbished_sales / served
        if buyers and price and price >= market.new_price:
            raise ValueError(
                f"today.refurbished_price ({price:g}) must be below "
                f"market.new_price ({market.new_price:g}), or nobody would buy refurbished"
            )
        gone = buyers * (1 - market.stockout_substitution * (1 - served))
        delta, c = market.willingness_to_pay, market.cannibalization
        if buyers and price and e and not point:
            known, tied = (0.0, gone) if c is None else (c * gone, 0.0)
            delta = _delta(buyers, e, price / market.new_price, self.new_sales + known, tied)
        undisturbed = self.new_sales + gone * ((delta or 0) if c is None else c)

        stated_size = market.size if "size" in market.model_fields_set else undisturbed
        size = undisturbed * (1 + e) if e else stated_size
        if size < undisturbed:
            raise ValueError(f"market.size ({size:g}) must be at least today's {undisturbed:g}")
        spare = 1 - undisturbed / size
        valuation = market.new_price / spare if spare else math.inf
        if point and buyers and point.price is None and point.buyers is None:
            point = _with(point, {"price": price, "buyers": buyers})
        if point and buyers and point.price is None and market.has_broker:
            point = _with(point, {"price": price})
        found = {
            "size": size,
            "max_valuation": market.new_price * (1 + 1 / e) if e else valuation,
            "willingness_to_pay": delta,
            "refurbished_demand": point,
        }
        completed = _with(market, found)
        completed.model_fields_set.difference_update(self.derives(bool(point)))
        return completed


def _with(section: S, derived: Mapping[str, object]) -> S:
    """A copy with more values, which do not count as stated."""
    copy = section.model_copy()
    vars(copy).update(derived)
    return copy


def _delta(buyers: float, e: float, ratio: float, known: float, tied: float) -> float:
    """The root of λ_ref δ (1 − δ) = D_0 e (δ − P_ref/P_new), where D_0 = `known` + `tied` δ."""
    a, b, c = buyers + e * tied, e * (known - tied * ratio) - buyers, e * known * ratio
    root = math.sqrt(b * b + 4 * a * c)
    return 2 * c / (root + b) if b > 0 else (root - b) / (2 * a)
