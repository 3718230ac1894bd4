# ILLUSTRATIVE. Laptops that are sold at three prices.
name: Illustrative laptop
units: {currency: GBP, time: week, working_hours: 37.5}
today:
  new_sales: 3200
  refurbished_price: £749
  refurbished_sales: 165
  service_level: 90%
market:
  new_price: £899
  refurbished_demand:
    elasticity: 4
  cannibalization: 35%
  stockout_substitution: 50%
returns:
  probability: [7%, 11%]
grades:
  - {name: like new, share: 35%, refurbish_time: 35 min, refurbish_scv: 0.3, refurbish_cost: £38, dismantle_price: £300}
  - {name: good, share: 30%, sells_for: £629, refurbish_time: 1 h, refurbish_scv: 0.7, refurbish_cost: £62, dismantle_price: £270}
  - {name: fair, share: 25%, sells_for: £499, refurbish_time: 1h30, refurbish_scv: 1, refurbish_cost: £85, dismantle_price: £240}
  - {name: dead board, share: 10%, refurbish: no, dismantle_price: £110}
costs:
  dismantle: £22
  to_refurbishing: £16
  manufacture: £640
  selling_fee: 10%
  technician: £720
  shop: £1500
stations:
  consumers: {mean_time: 16 days}
  refurbishing: {servers: 5, holding_cost: £6}
  store: {holding_cost: £6}
policy: {max_refurbishments: inf, priority: stock}
constraints:
  min_service_level: 80%
  max_technician_load: 85%
uncertainty:
  market.cannibalization: [20%, 55%]
  market.refurbished_demand.elasticity: [2.5, 6]
approximation: refined
