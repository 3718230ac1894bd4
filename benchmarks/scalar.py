"""The rival: SciPy's SLSQP on a profit function in plain Python floats.

It shares no code with refurbq's model, and covers the paper's market, approximation and rules.
"""

import math

from scipy.optimize import minimize

from refurbq import Scenario


def at(values, row):
    return values[min(row, len(values) - 1)]


def rule_ranks(scenario: Scenario, rows: int) -> list[list[int]]:
    """Each class's place in the rule's order, by return count and grade."""

    def key(row, r):
        grade = scenario.grades[r]
        cost = at(grade.refurbish_cost or [0], row)
        time = at(grade.refurbish_time or [0], row)
        by_rule = {"none": 0, "type": row, "grade": r, "grade_type": (cost, time, r, row)}
        return by_rule[scenario.policy.priority]

    keys = [[key(row, r) for r in range(len(scenario.grades))] for row in range(rows)]
    order = sorted({each for row in keys for each in row})
    return [[order.index(each) for each in row] for row in keys]


def profit_function(scenario: Scenario, delta: float):
    """The number of subproblems, and (position along the rule, ρ_5) → (profit, busiest ρ)."""
    market, costs, stations = scenario.market, scenario.costs, scenario.stations
    grades = scenario.grades
    eta = scenario.policy.max_refurbishments
    endless = eta == math.inf
    lists = [scenario.returns.probability, *(g.share for g in grades)]
    rows = max(map(len, lists)) if endless else int(eta)

    ranks = rule_ranks(scenario, rows)

    def described(row, r, g):
        rank = ranks[row][r] if row < rows else None  # the last return is always dismantled
        time = at(g.refurbish_time, row)
        second = time * time * (1 + at(g.refurbish_scv, row))
        cost = at(g.refurbish_cost, row) + costs.to_refurbishing
        return rank, at(g.share, row), at(g.dismantle_price, row), cost, time, second

    classes = [[described(row, *each) for each in enumerate(grades)] for row in range(rows + 1)]
    back = [at(scenario.returns.probability, row) for row in range(rows + 1)]
    steps = 1 + max((c[0] for row in classes[:rows] for c in row), default=-1)
    last_value = sum(q * price for _, q, price, *_ in classes[rows])
    price_new, size, top = market.new_price, market.size, market.max_valuation
    full, drop = size * (1 - price_new / top), market.dismantle_price_slope / size
    (t1, c1, m1, h1), (t3, c3, m3, h3) = (
        (s.mean_time, s.scv, s.servers, s.holding_cost)
        for s in (stations.manufacturing, stations.evaluation)
    )
    m4, h4 = stations.refurbishing.servers, stations.refurbishing.holding_cost
    h2, h5 = (
        stations.consumers.holding_cost * stations.consumers.mean_time,
        stations.store.holding_cost,
    )

    def waiting(rho, m, excess, scv):
        if rho <= 0:
            return 0.0
        rho, blocked = min(rho, 1 - 1e-9), 1.0
        for server in range(1, m + 1):
            blocked = rho * m * blocked / (server + rho * m * blocked)
        mean = (1 + excess + scv) / 2
        g = math.exp((rho - 1) * excess * excess / (3 * rho * mean)) if excess < 0 < mean else 1.0
        return mean * g * blocked / (1 - rho * (1 - blocked)) * rho / (1 - rho)

    def profit(position, service):
        sold, units, returned, value, cost, work, second = 1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0
        groups = [[0.0, 0.0] for _ in range(steps)]
        for row in range(rows):
            arriving, sold = sold * back[row], 0.0
            shares = [min(max(position - c[0], 0.0), 1.0) for c in classes[row]]
            if endless and row == rows - 1:
                taken = sum(s * c[1] for s, c in zip(shares, classes[row], strict=True))
                arriving /= 1 - back[row] * taken
            returned += arriving
            for share, (rank, q, price, each, time, square) in zip(
                shares, classes[row], strict=True
            ):
                x = arriving * q * share
                sold, value, cost = sold + x, value + (arriving * q - x) * price, cost + x * each
                work, second = work + x * time, second + x * square
                groups[rank][0] += x
                groups[rank][1] += x * time
            units += sold
        if not endless:
            returned, value = returned + sold * back[rows], value + sold * back[rows] * last_value

        new = full / (1 + delta * units / service)
        price = delta * (price_new - (1 - delta) * top / size * new * units / service)
        r1, r3, r4 = new * t1 / m1, new * returned * t3 / m3, new * work / m4
        r5, c4 = (service, second * units / work**2 - 1) if units else (0.0, 1.0)
        own1, own3, own4 = (
            r * r * (c - 1) / math.sqrt(m) for r, c, m in ((r1, c1, m1), (r3, c3, m3), (r4, c4, m4))
        )
        split3, split4 = returned / (1 + units), units / returned
        feedback = units / (1 + units) * (1 - r5 * r5)
        loop = feedback * (1 - r4 * r4) * split4
        e3 = split3 * (own1 / (1 + units) + feedback * own4 + loop * own3)
        e3 /= 1 - loop * (1 - r3 * r3) * split3
        e4 = split4 * ((1 - r3 * r3) * e3 + own3)
        factor, ahead = 0.0, 0.0
        for _, x, busy in sorted((busy / x, x, busy) for x, busy in groups if x > 0):
            before, ahead = ahead, min(ahead + new * busy / m4, 1 - 1e-9)
            factor += x / units / ((1 - before) * (1 - ahead))
        holding = (
            h1 * (m1 * r1 + waiting(r1, m1, 0.0, c1))
            + h2 * new * (1 + units)
            + h3 * (m3 * r3 + waiting(r3, m3, e3, c3))
            + h4 * (m4 * r4 + waiting(r4, m4, e4, c4) * factor * (1 - ahead))
            + h5 * (r5 + waiting(r5, 1, (1 - r4 * r4) * e4 + own4, 1.0))
        )
        dismantled = returned - units
        margin = price_new * (1 - back[0]) + price * (units - returned + back[0])
        margin += value * (1 - drop * new * dismantled) - costs.dismantle * dismantled
        return new * (margin - costs.manufacture - cost) - holding, max(r1, r3, r4)

    return steps, profit


def slsqp_profit(scenario: Scenario, delta: float | None = None, capacities: bool = False) -> float:
    """SLSQP from the middle of each subproblem's box, if need be within the `capacities`."""
    steps, profit = profit_function(scenario, delta or scenario.market.willingness_to_pay)
    most = scenario.constraints.max_utilization
    service = (max(scenario.constraints.min_service_level, 1e-6), most)
    room = {"type": "ineq", "fun": lambda v: most - profit(*v.tolist())[1]}
    found = [profit(0.0, 1.0)]
    for step in range(steps):
        result = minimize(
            lambda v: -100 * profit(*v.tolist())[0],
            [step + 0.5, sum(service) / 2],
            method="SLSQP",
            bounds=[(max(step, 1e-9), step + 1), service],
            constraints=[room] if capacities else (),
            options={"ftol": 1e-10, "maxiter": 200},
        )
        found.append(profit(*result.x.tolist()))
    return max((value for value, busiest in found if busiest <= most + 1e-9), default=-math.inf)
