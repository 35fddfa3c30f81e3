# envs/run snakemake --workflow-profile workflow/profiles/slurm sweeps
# The rules state their own threads, memory and run time. See docs/sweeps.md.
executor: slurm
jobs: 100
cores: 8  # the most that one job may ask for
latency-wait: 60  # s, for a shared file system to show a job's output
keep-going: true  # a lost chunk need not stop the others
rerun-incomplete: true

# Your site may need these:
# default-resources:
#   slurm_account: my_project
#   slurm_partition: short
# slurm-status-command: squeue  # if it keeps no accounting database
