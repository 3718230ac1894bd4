# ILLUSTRATIVE. Leased chairs, which come back without a refund.
name: Office chair
units: {currency: USD, time: month, working_hours: 170}
today: {new_sales: 2000}
market: {new_price: 864, cannibalization: 50%, refurbished_demand: {price: 300, buyers: 700, elasticity: 2.2}}
returns: {probability: [85%, 3%], refund: [0%, 100%]}
grades: [{name: used, share: 100%, refurbish_time: 45 min, refurbish_scv: 1, refurbish_cost: 100, dismantle_price: 25}]
costs: {manufacture: 390, dismantle: 0, to_refurbishing: 0}
stations: {consumers: {mean_time: 36 months}, refurbishing: {turnaround: 14 days}, store: {holding_cost: 3}}
approximation: refined
