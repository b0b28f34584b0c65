# snakemake --profile profiles/slurm, on top of the default profile. See docs/guides/cluster.md.
executor: slurm

# At most this many jobs in the queue. On a cluster, runs_per_job is 500 unless you set it, so the
# full replication is about 300 jobs. Each asks for the memory and time that its runs need.
jobs: 200

# A job that is cancelled or runs out of time or memory is tried again with more of both, up to the
# partition's time limit, and skips the runs that it had finished. A preemption, a lost node or an
# outage uses up none of these tries.
retries: 3
keep-going: true

# A shared file system can take a while to show another node's files.
latency-wait: 60

# Tables, figures and notebooks are made where Snakemake runs, usually a login node.
local-cores: 2
