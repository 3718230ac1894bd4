# Prices by grade, a part refund, pay by the hour and today's stock.
format_version: 1
units: {currency: USD, time: week, working_hours: 40}
today: {new_sales: 2000, refurbished_price: $500, refurbished_sales: 60, stock: 12}
market: {new_price: $700, cannibalization: 0%, refurbished_demand: {elasticity: 4}}
returns: {probability: [8%, 0%], refund: [25%, 100%]}
grades:
  - {name: used, share: 100%, sells_for: $450, refurbish_time: 30 min, refurbish_scv: 1, refurbish_cost: $40, dismantle_price: $100}
costs: {manufacture: $450, dismantle: $0, to_refurbishing: $0, technician_hour: $30}
stations: {consumers: {mean_time: 2}, refurbishing: {servers: 3}, store: {holding_cost: $4}}
