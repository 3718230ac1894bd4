# ILLUSTRATIVE. The slow grade is listed first, but the technicians' scarce time is better spent on
# the quick one.
today: {new_sales: 1537}
market: {new_price: 87.79, cannibalization: 0.5204, refurbished_demand: {price: 57.17, buyers: 310.1, elasticity: 2.714}}
returns: {probability: [0.1969, 0.1646]}
grades:
  - {name: slow, share: 0.75, refurbish_time: 0.1926, refurbish_scv: 4, refurbish_cost: [19.99, 27.67], dismantle_price: 10.69}
  - {name: quick, share: 0.25, refurbish_time: 0.06647, refurbish_scv: 0, refurbish_cost: [7.84, 10.14], dismantle_price: 20.97}
costs: {manufacture: 36.51, dismantle: 1.026, to_refurbishing: 1.361}
stations:
  manufacturing: {servers: 4, mean_time: 0.002026, scv: 1, holding_cost: 0.8779}
  consumers: {mean_time: 3.922}
  refurbishing: {servers: 20, holding_cost: 1.405}
  store: {holding_cost: 0.6963}
policy: {max_refurbishments: 3, priority: stock}
constraints: {min_service_level: 0.5, max_utilization: 0.95, max_technician_load: 0.85}
