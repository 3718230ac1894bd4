# snakemake --profile workflow/profiles/slurm
# Every rule declares its threads, memory and runtime. Add your site's names if it needs them:
#   --default-resources slurm_partition=NAME slurm_account=NAME
executor: slurm
jobs: 100
latency-wait: 30
# Most jobs take seconds, so look for finished ones sooner than the plugin's default.
slurm-init-seconds-before-status-checks: 5
# Unlike sacct, this also works on a cluster without accounting.
slurm-status-command: squeue
