# yaml-language-server: $schema=schemas/config.json
# An experiment of one's own: how many technicians does the illustrative laptop maker need?
#   snakemake --cores 2 --configfile config/example.yaml
# writes to runs/example.
willingness_to_pay: {start: 0.6, stop: 0.95, step: 0.005}

experiments:
  technicians:
    scenario: scenarios/laptop.yaml
    axes:
      stations.refurbishing.servers: [1, 2, 3]
      policy.priority: [none, grade]
