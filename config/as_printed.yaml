# yaml-language-server: $schema=schemas/config.json
# Puts back two things only: a constant dismantling price, and the printed μ_3 = 0.3 and μ_4 = 0.6.
# Our other readings stay; Table B of the article has a row with more of them undone.
#   snakemake --cores 2 --configfile config/as_printed.yaml
# writes to runs/as_printed.
extends: config.yaml

set:
  market.dismantle_price_slope: 0
  stations.evaluation.mean_time: 3.3333333333333335

# The graded scenario prints its own refurbishing times, so μ_4 concerns section 3.1 alone.
experiments:
  variability_manufacturing: &printed_rate
    set: {grades.*.refurbish_time: 1.6666666666666667}
  variability_consumers: *printed_rate
  variability_evaluation: *printed_rate
  variability_refurbishing: *printed_rate
  jackson: *printed_rate

calibration: null
validation: null
robustness: null
