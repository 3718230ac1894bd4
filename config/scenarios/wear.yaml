# yaml-language-server: $schema=../schemas/scenario.json
# Ours, and illustrative: graded.yaml for a product that wears. A unit that has been refurbished
# costs more and takes longer to refurbish again, and comes back more often. The best classes are
# then neither the earliest returns nor the best grades, so sorting by either alone falls short.
name: A product that wears
market:
  new_price: 0.45
  willingness_to_pay: 0.9
  dismantle_price_slope: 0.7
returns:
  probability: [0.3, 0.25, 0.35]
grades:
  - {name: light, share: [0.35, 0.5], refurbish_time: [2.5, 3.5], refurbish_scv: 1.7825, refurbish_cost: [0.03, 0.12, 0.2], dismantle_price: 0.16}
  - {name: moderate, share: [0.35, 0.3], refurbish_time: [3.5, 4.5], refurbish_scv: 1.7825, refurbish_cost: [0.05, 0.16, 0.24], dismantle_price: 0.15}
  - {name: heavy, share: [0.3, 0.2], refurbish_time: [4.67, 6], refurbish_scv: 1.7825, refurbish_cost: [0.18, 0.24], dismantle_price: 0.13}
costs:
  manufacture: 0.25
  dismantle: 0.02
  to_refurbishing: 0.01
stations:
  manufacturing: {mean_time: 1.6666666666666667, scv: 0.25, holding_cost: 0.0001}
  consumers: {mean_time: 166.66666666666666, scv: 0.33}
  evaluation: {mean_time: 1.6666666666666667, scv: 0, holding_cost: 0.00005}
  refurbishing: {holding_cost: 0.00005}
  store: {holding_cost: 0.00005}
policy:
  max_refurbishments: 3
  priority: free
