# Give this file's folder to snakemake --profile.
# Memory and runtime come from the rules. If your site needs slurm_partition or slurm_account, add
# them here under default-resources.
executor: slurm
jobs: 100
latency-wait: 30
# Otherwise one more shell reads the command, and expands any $ in a path.
slurm-pass-command-as-script: true
# Most jobs take seconds, so look for finished ones sooner than the plugin's default.
slurm-init-seconds-before-status-checks: 5
# Unlike sacct, this also works on a cluster without accounting.
slurm-status-command: squeue
