# Snakemake on Slurm. It needs snakemake-executor-plugin-slurm, and a file system that the nodes share.
executor: slurm

# The most jobs at once, each on one core. The runs are cut into shards to match.
jobs: 64

# For the small rules, which stay on the machine that you start from.
local-cores: 2

# Each retry doubles a job's memory and time.
retries: 2

rerun-incomplete: true

# Seconds to wait for a node's files to show on a network file system.
latency-wait: 60

# The large rules work out their own memory and time. Add your account and partition if Slurm has no default for you.
default-resources:
  mem_mb: 1000
  runtime: 10
  # slurm_account: my-account
  # slurm_partition: my-partition
