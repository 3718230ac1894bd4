# yaml-language-server: $schema=schemas/config.json
# The default build. README.md in this folder explains every key.
extends: [studies/open_questions.yaml]
default_figures: false
willingness_to_pay: {start: 0.70, stop: 0.95, step: 0.0025}

# A cell is solved far faster than a job starts, so these experiments solve theirs in batches.
experiments:
  # Section 3.1 of the paper
  variability_manufacturing:
    scenario: scenarios/single_grade.yaml
    axes:
      stations.manufacturing.scv: [0, 0.5, 1, 1.5, 2]
    cells_per_job: 5
  variability_consumers:
    scenario: scenarios/single_grade.yaml
    axes:
      stations.consumers.scv: [0, 0.5, 1, 1.5, 2]
    cells_per_job: 5
  variability_evaluation:
    scenario: scenarios/single_grade.yaml
    axes:
      stations.evaluation.scv: [0, 0.5, 1, 1.5, 2]
    cells_per_job: 5
  variability_refurbishing:
    scenario: scenarios/single_grade.yaml
    axes:
      grades.*.refurbish_scv: [0, 0.5, 1, 1.5, 2]
    cells_per_job: 5
  jackson:
    scenario: scenarios/single_grade.yaml
    set:
      stations.manufacturing.scv: 1
      stations.consumers.scv: 1
      stations.evaluation.scv: 1
      grades.*.refurbish_scv: 1

  # Section 3.2. Positions count from 0, so this probability is that of every later return.
  repeatability:
    scenario: scenarios/graded.yaml
    axes:
      returns.probability.1: [0.20, 0.25, 0.30]
      policy.max_refurbishments: [0, 1, 2, 3, inf]
    cells_per_job: 15

  # Section 3.3, and our rule `free`
  priority:
    scenario: scenarios/graded.yaml
    axes:
      policy.priority: [none, type, grade, grade_type, free]
    cells_per_job: 5

  # Ours
  policy_map:
    scenario: scenarios/graded.yaml
    axes:
      returns.probability.1: {start: 0.15, stop: 0.35, step: 0.0025}
      policy.max_refurbishments: [0, 1, 2, 3, inf]
    cells_per_job: 205
  cannibalization:
    scenario: scenarios/graded.yaml
    willingness_to_pay: {start: 0.70, stop: 0.95, step: 0.01}
    axes:
      market.cannibalization: {start: 0, stop: 1, step: 0.04}
      policy.max_refurbishments: [0, 1, 2, 3, inf]
    cells_per_job: 130
  wear:
    scenario: scenarios/wear.yaml
    willingness_to_pay: {start: 0.70, stop: 0.95, step: 0.01}
    axes:
      policy.priority: [none, type, grade, grade_type, free]
    cells_per_job: 5

# We set this after seeing results; docs/replication.md shows how the verdicts move with it.
material_change: 0.1%

paper:
  table_deltas: [0.70, 0.75, 0.80, 0.85, 0.90, 0.95]
  published_table: published/table2.csv
  published_plateau: published/plateau.yaml

calibration:
  slopes: {start: 0, stop: 1, step: 0.05}
  claim_slopes: [0, 0.5, 1]
  readings:
    - change: Constant dismantling price (k = 0)
      name: constant_price
      graded: {market.dismantle_price_slope: 0}
      single_grade: {market.dismantle_price_slope: 0}
    - change: μ_3 = 0.3 and μ_4 = 0.6, as printed
      name: printed_rates
      graded: {stations.evaluation.mean_time: 3.3333333333333335}
      single_grade:
        stations.evaluation.mean_time: 3.3333333333333335
        grades.*.refurbish_time: 1.6666666666666667
    - change: Grade costs are c_34, as printed, on top of c_45 = 0.06
      name: grade_costs
      graded:
        costs.to_refurbishing: 0
        grades.light.refurbish_cost: 0.10
        grades.moderate.refurbish_cost: 0.12
        grades.heavy.refurbish_cost: 0.16
    - change: No dismantling revenue from return η + 1, as printed
      name: last_return
      by_limit:
        0: {grades.*.dismantle_price: 0}
        1: {grades.*.dismantle_price.1: 0}
        2: {grades.*.dismantle_price.2: 0}
        3: {grades.*.dismantle_price.3: 0}
    - change: No returns at η = 0, as one sentence has it
      name: no_returns
      by_limit:
        0: {returns.probability: 0}
    - change: R1 to R5 at once
      name: all_printed
      graded:
        market.dismantle_price_slope: 0
        stations.evaluation.mean_time: 3.3333333333333335
        costs.to_refurbishing: 0
        grades.light.refurbish_cost: 0.10
        grades.moderate.refurbish_cost: 0.12
        grades.heavy.refurbish_cost: 0.16
      single_grade:
        market.dismantle_price_slope: 0
        stations.evaluation.mean_time: 3.3333333333333335
        grades.*.refurbish_time: 1.6666666666666667
      by_limit:
        0: {returns.probability: 0}
        1: {grades.*.dismantle_price.1: 0}
        2: {grades.*.dismantle_price.2: 0}
        3: {grades.*.dismantle_price.3: 0}
    - change: Exponential refurbishing time in each grade (none printed)
      name: exponential_repairs
      graded: {grades.*.refurbish_scv: 1}
    - change: γ = 0.69 (none printed)
      graded: {constraints.min_service_level: 0.69}
      single_grade: {constraints.min_service_level: 0.69}
    - change: ε = 0.01 (none printed)
      graded: {constraints.max_utilization: 0.99}
      single_grade: {constraints.max_utilization: 0.99}
    - change: Constant refurbishing time in each grade (none printed)
      name: constant_repairs
      graded: {grades.*.refurbish_scv: 0}
    - change: Later returns have the grades of first ones, as in the paper's section 4
      name: same_grades
      graded: {grades.light.share: 0.4, grades.moderate.share: 0.4, grades.heavy.share: 0.2}

validation:
  orders: 140000
  comparison_factor: 3
  replications: 10
  seed: 2026
  deltas: [0.80, 0.90, 0.95]
  held_out_scenarios: 120
  capped_scenarios: 48
  shift_deltas: [0.82, 0.88]
  fixed_policy:
    set: {market.willingness_to_pay: 0.9, stations.consumers.distribution: uniform}
    price: 0.3918
    shares: [[1]]
  start_up: {deltas: [0.85, 0.95], slopes: [0, 0.7], lives: [4000, 12000, 32000], replications: 32}

# These ranges were fixed before any result was seen. `times` multiplies the scenario's own value.
robustness:
  scenario: scenarios/graded.yaml
  samples: 4096
  slow_samples: 256
  orders: 300000
  seed: 2026
  ranges:
    market.willingness_to_pay: {low: 0.7, high: 0.95, reason: The paper's own range.}
    market.dismantle_price_slope: {low: 0, high: 1, reason: "The slope k is our guess, so all of its range."}
    returns.probability.0: {low: 0.05, high: 0.35, reason: The range of return rates in the paper's introduction.}
    returns.probability.1: {low: 0.05, high: 0.35, reason: The same range for refurbished products.}
    costs.manufacture: {low: 0.8, high: 1.25, times: true, reason: Margins of about 30% to 55% on a new product.}
    grades.*.refurbish_cost: {low: 0.5, high: 2, times: true, reason: Half to double; products differ widely.}
    grades.*.dismantle_price: {low: 0.5, high: 1.25, times: true, reason: "A third of the new price is high for parts, so mostly lower."}
    grades.*.refurbish_time: {low: 0.5, high: 2, times: true, reason: From an idle shop to a full one.}
    stations.manufacturing.mean_time: {low: 0.7, high: 1.05, times: true, reason: "Utilization from 64% to 96%, so that not refurbishing stays feasible."}
    stations.evaluation.mean_time: {low: 0.5, high: 2, times: true, reason: Reaches the rate that the paper prints.}
    stations.manufacturing.scv: {low: 0, high: 2, reason: The paper's own range.}
    grades.*.refurbish_scv: {low: 0, high: 2, reason: The paper's own range.}
    stations.manufacturing.holding_cost: {low: 0.25, high: 4, times: true, reason: The cost of a backorder is hard to know.}
    stations.refurbishing.holding_cost: {low: 0.25, high: 4, times: true, reason: From durable goods to fast-ageing ones.}
    stations.store.holding_cost: {low: 0.25, high: 4, times: true, reason: From durable goods to fast-ageing ones.}
  # What the paper assumes away. Each is drawn on top of the ranges above, and reported apart.
  relaxations:
    substitution:
      market.stockout_substitution: {low: 0, high: 1, reason: "The paper assumes 0, and nothing tells us more."}
    wear:
      grades.*.refurbish_cost.1: {low: 1, high: 4, times: true, reason: Up to the wear of our own scenario.}
      grades.*.refurbish_time.1: {low: 1, high: 2, times: true, reason: Later repairs take longer too.}
    demand line:
      market.cannibalization: {low: 0.2, high: 0.6, reason: What we call moderate.}
      market.refurbished_demand.elasticity: {low: 3, high: 8, reason: Likewise.}
