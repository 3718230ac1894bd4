# Every part of the default build, on few levels and short simulations.
extends: ../../config/config.yaml
default_figures: false
willingness_to_pay: {step: 0.05}
experiments:
  variability_manufacturing: {axes: {stations.manufacturing.scv: [0, 2]}, cells_per_job: 1}
  variability_consumers: {axes: {stations.consumers.scv: [0, 2]}}
  variability_evaluation: {axes: {stations.evaluation.scv: [0, 2]}}
  variability_refurbishing: {axes: {grades.*.refurbish_scv: [0, 2]}}
  policy_map: {axes: {returns.probability.1: [0.2, 0.3]}, cells_per_job: 10}
  cannibalization: {willingness_to_pay: [0.8, 0.9], axes: {market.cannibalization: [0.16, 0.8]}}
  wear: {willingness_to_pay: [0.8, 0.9]}
  best_new_price: {willingness_to_pay: [0.9], axes: {market.dismantle_price_slope: [0.7]}}
  grading: null
  shared_facility: null
  separate_lines: null
  shared_line: null
  categories: null
  life_cycle: null
calibration:
  slopes: [0, 0.7]
  claim_slopes: [0]
  readings:
    - {change: -5%, single_grade: {stations.evaluation.mean_time: 3.3333333333333335}}
    - {change: γ = 0.52, graded: {constraints.min_service_level: 0.52}}
    - {change: γ = 0.53, graded: {constraints.min_service_level: 0.53}}
    - {change: γ = 0.54, graded: {constraints.min_service_level: 0.54}}
    - {change: γ = 0.55, graded: {constraints.min_service_level: 0.55}}
    - {change: γ = 0.56, graded: {constraints.min_service_level: 0.56}}
    - {change: γ = 0.57, graded: {constraints.min_service_level: 0.57}}
    - {change: γ = 0.58, graded: {constraints.min_service_level: 0.58}}
    - {change: γ = 0.59, graded: {constraints.min_service_level: 0.59}}
validation:
  orders: 10000
  replications: 4
  deltas: [0.9]
  shift_deltas: [0.88]
  held_out_scenarios: 2
  capped_scenarios: 2
  start_up: {deltas: [0.95], slopes: [0.7], lives: [500, 2000], replications: 4}
robustness:
  {samples: 32, relaxed_samples: 4, slow_samples: 2, sobol_samples: 8, orders: 10000, relaxations: {wear: null, substitution: null}}
