# Snakemake reads this profile on every run, and looks for it only here.
# A killed run resumes. Snakemake's lock would outlive it, so hooks.smk takes one that does not.
rerun-incomplete: true
nolock: true
show-failed-logs: true
# The default scheduler solves an integer program per step, which takes longer than our jobs.
scheduler: greedy
# There are no default-resources here, since they would replace those of a site's profile.
