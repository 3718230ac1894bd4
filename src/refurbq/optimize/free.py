"""The `free` rule: every class has its own share.

In the flows x(l, r) and the unmet demand λ_ref − λ_4 all constraints are linear, so SLSQP never
leaves the region where the queues are stable. Profit is not concave there, so it starts from
the optimum of each of the paper's rules and from corners of the region.
"""

import numpy as np
from scipy.optimize import linprog, minimize

from refurbq.model import TINY, Array
from refurbq.model.classes import Classes
from refurbq.model.demand import demand_when_free, new_demand_at, undisturbed_demand
from refurbq.model.flows import class_flows, mix_of, mix_of_shares
from refurbq.model.network import network_at_demand
from refurbq.model.queues import loads
from refurbq.optimize.policies import Policies, best_under_rule
from refurbq.optimize.pricing import best_demand, demand_range
from refurbq.scenario.schema import PAPER_RULES, Scenario, longest_list, profit_tolerance

_LEAST_SUPPLY = 1e-6
# Constraints are tightened by this much, so that SLSQP's rounding does not cross them.
_MARGIN = 1e-12


def best_free(scenario: Scenario, classes: Classes, deltas: Array) -> Policies:
    """The best policy that refurbishes something, never below one of the paper's rules."""
    best = Policies.unknown(classes, len(deltas))
    if classes.probability[0] == 0:
        return best
    margin = 1e-2 * profit_tolerance(scenario)
    ruled = [best_under_rule(scenario, classes, deltas, rule) for rule in reversed(PAPER_RULES)]
    for policies in ruled:
        best.adopt(policies, margin)
    found: list[tuple[int, Array]] = []
    for i, delta in enumerate(deltas):
        region = _Region(scenario, classes, float(delta))
        known = [region.point(p.shares[..., i], p.demand[i]) for p in ruled if p.profit[i] > -np.inf]
        found += [(i, region.shares(region.climb(start))) for start in region.starts(known)]
    if not found:
        return best
    point = np.array([i for i, _ in found])
    shares = np.stack([shares for _, shares in found], axis=-1)
    mix = mix_of_shares(classes, shares)
    lowest, highest = demand_range(scenario, mix, deltas[point])
    valid = np.flatnonzero((lowest <= highest * (1 + 1e-11)) & (mix.refurbished > 0))
    demand, profit = best_demand(scenario, mix.take(valid), deltas[point[valid]])
    for k, j in enumerate(valid):
        best.adopt(Policies(shares[..., [j]], demand[[k]], profit[[k]]), margin, point[[j]])
    return best


class _Region:
    """The feasible points z = (x(1,1), …, x(η,θ), λ_ref − λ_4) at one δ: `matrix` z ≤ `bound`.

    Flows count in units of the first returns when nothing is refurbished, which frees the
    search from the scenario's units.
    """

    def __init__(self, scenario: Scenario, classes: Classes, delta: float) -> None:
        self.scenario, self.classes, self.delta = scenario, classes, delta
        market, limits = scenario.market, scenario.constraints
        self.unit = undisturbed_demand(market) * classes.probability[0]
        rows, grades = classes.shape
        size = rows * grades
        # Linear forms in (z, 1).
        axes = np.eye(size + 2)
        x, one = axes[:size], axes[-1]
        supply = x.sum(axis=0)
        demand = supply + axes[size]
        new = one / classes.probability[0] - delta * demand
        sold = np.vstack([new, x.reshape(rows, grades, -1).sum(axis=1)])
        back = classes.probability[:-1, None] * sold[:-1]
        if classes.pooled_tail:
            back[-1] += classes.probability[-1] * sold[-1]
        offered = (classes.grade_share[..., None] * back[:, None]).reshape(size, -1)
        # A load is affine in the flows, so none and one unit of each class give its form.
        unit_mixes = mix_of(classes, np.eye(size, size + 1, 1).reshape(rows, grades, -1))
        capacities = []
        for load in loads(scenario.stations, unit_mixes).values():
            per_mix = np.broadcast_to(load, size + 1)
            utilization = self.unit * (per_mix[0] * new + (per_mix[1:] - per_mix[0]) @ x)
            capacities.append(utilization - (limits.max_utilization - _MARGIN) * one)
        forms = np.vstack(
            [
                x - offered,
                *capacities,
                supply - limits.max_utilization * demand,
                limits.min_service_level * demand - supply,
                demand - demand_when_free(market, delta) / self.unit * one,
                _LEAST_SUPPLY * one - supply,
            ]
        )
        self.matrix, self.bound = forms[:, :-1], -forms[:, -1]

    def point(self, shares: Array, demand: float) -> Array:
        new = new_demand_at(self.scenario.market, self.delta, np.asarray(demand))
        flows = new * class_flows(self.classes, shares).ravel()
        return np.append(flows, demand - flows.sum()) / self.unit

    def starts(self, known: list[Array]) -> list[Array]:
        """Distinct feasible points to climb from; none if the region is empty."""
        size = self.matrix.shape[1]
        most_supply = np.append(-np.ones(size - 1), 0)
        corners = [self.corner(most_supply)]
        if corners[0] is None:
            return []
        # The corner that looks best while volumes are small: it picks classes by their margin.
        inside = np.mean([corners[0], *known], axis=0)
        corners.append(self.corner(np.append(self.loss(inside)[1][:-1], 0)))
        starts: list[Array] = []
        for start in [*known, *(c for c in corners if c is not None)]:
            useful = start[:-1].sum() > 10 * _LEAST_SUPPLY
            if useful and all(np.abs(start - other).max() > 1e-4 for other in starts):
                starts.append(start)
        return starts

    def corner(self, cost: Array) -> Array | None:
        result = linprog(cost, A_ub=self.matrix, b_ub=self.bound)
        return result.x if result.success else None

    def per_new_product(self, z: Array) -> tuple[Array, Array]:
        """(x / λ_new, λ_ref) for a point, or for points in columns."""
        demand = self.unit * z.sum(axis=0)
        new = new_demand_at(self.scenario.market, self.delta, demand)
        flows = self.unit * z[:-1] / (new + TINY)
        return flows.reshape(*self.classes.shape, *z.shape[1:]), demand

    def loss(self, z: Array) -> tuple[float, Array]:
        """Negative profit, scaled to about 1, and its gradient by central differences."""
        room = 1 - self.scenario.constraints.max_utilization
        step = min(1e-6, 1e-2 * room) * max(z.sum(), _LEAST_SUPPLY)
        offsets = step * np.eye(len(z))
        flows, demand = self.per_new_product(np.column_stack([z, (z + offsets).T, (z - offsets).T]))
        with np.errstate(all="ignore"):  # a failed line search may probe outside the region
            mix = mix_of(self.classes, flows)
            profit = network_at_demand(self.scenario, mix, self.delta, demand).profit
        loss = np.nan_to_num(-profit / (1e-1 * self.unit * self.scenario.market.new_price), nan=1e30)
        ahead, behind = np.split(loss[1:], 2)
        return float(loss[0]), (ahead - behind) / (2 * step)

    def climb(self, start: Array) -> Array:
        constraints = {
            "type": "ineq",
            "fun": lambda z: self.bound - self.matrix @ z,
            "jac": lambda _: -self.matrix,
        }
        return minimize(
            self.loss,
            start,
            jac=True,
            method="SLSQP",
            bounds=[(0, None)] * len(start),
            constraints=constraints,
            options={"ftol": 1e-14, "maxiter": 200},
        ).x

    def shares(self, z: Array) -> Array:
        """The shares that give a point's flows.

        Returns past the longest list are alike, so many shares earn the same. Those that
        refurbish the earliest returns are reported.
        """
        classes = self.classes
        flows = self.per_new_product(z)[0]
        alike = longest_list(self.scenario) - 1
        shares = np.zeros(classes.shape)
        back = classes.probability[0]
        for row in range(len(flows)):
            if row <= alike:
                wanted = flows[row] if row < alike else flows[row:].sum(axis=0)
            if classes.pooled_tail and row == len(flows) - 1:
                back += classes.probability[-1] * wanted.sum()
            offered = back * classes.grade_share[row]
            taken = np.clip(wanted, 0, offered)
            share = np.where(wanted > 1e-12, taken / (offered + TINY), 0)
            shares[row] = np.where(share > 1 - 1e-10, 1, share)
            wanted = wanted - taken
            back = classes.probability[row + 1] * taken.sum()
        return shares
