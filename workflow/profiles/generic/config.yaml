# Snakemake's generic executor, on top of the default profile. See docs/guides/cluster.md.
# Copy this folder, and replace the three commands for Slurm with those for your scheduler.
executor: cluster-generic

# The first command submits a job and prints its number. The second says "running" while the job is
# in the queue or the scheduler does not answer. Then it says "success", and Snakemake tries the job
# again unless its output is there. Check that its listing of the queue does not fail when the queue
# is empty. The third cancels jobs.

# Slurm. This is tested.
cluster-generic-submit-cmd: >-
  mkdir -p .snakemake/cluster_logs && sbatch --parsable --output .snakemake/cluster_logs/%j.log
  --cpus-per-task {threads} --mem {resources.mem_mb} --time {resources.runtime}
cluster-generic-status-cmd: >-
  sh -c '{ squeue --me --all -ho %i || echo $0; } | grep -q "^$0\b" && echo running || echo success'
cluster-generic-cancel-cmd: scancel

# PBS Professional or OpenPBS. This is not tested.
# cluster-generic-submit-cmd: >-
#   mkdir -p .snakemake/cluster_logs && qsub -V -j oe -o .snakemake/cluster_logs/
#   -l select=1:ncpus={threads}:mem={resources.mem_mb}mb -l walltime={resources.runtime}:00
# cluster-generic-status-cmd: >-
#   sh -c '{ qselect || echo $0; } | grep -q "^${0%%.*}\b" && echo running || echo success'
# cluster-generic-cancel-cmd: qdel

# SGE. This is not tested. Your site may have other names for smp and mem_free.
# cluster-generic-submit-cmd: >-
#   mkdir -p .snakemake/cluster_logs && qsub -terse -V -cwd -j y -o .snakemake/cluster_logs/
#   -pe smp {threads} -l mem_free={resources.mem_mb}M -l h_rt=0:{resources.runtime}:0
# cluster-generic-status-cmd: >-
#   sh -c '{ qstat || echo $0; } | grep -q "^ *$0\b" && echo running || echo success'
# cluster-generic-cancel-cmd: qdel

# LSF. This is not tested.
# cluster-generic-submit-cmd: >-
#   mkdir -p .snakemake/cluster_logs && sh -c 'bsub -o .snakemake/cluster_logs/%J.log -n {threads}
#   -R "span[hosts=1] rusage[mem={resources.mem_mb}MB]" -W {resources.runtime} "$0"
#   | grep -o "^Job <[0-9]*" | grep -o "[0-9][0-9]*"'
# cluster-generic-status-cmd: >-
#   sh -c '{ bjobs -noheader -o jobid || echo $0; } | grep -q "^$0\b" && echo running || echo success'
# cluster-generic-cancel-cmd: bkill

# The scheduler is asked once for each job, so there are fewer jobs than in the Slurm profile.
jobs: 50
seconds-between-status-checks: 30
max-status-checks-per-second: 5

# The Slurm profile explains these.
retries: 3
keep-going: true
latency-wait: 60
local-cores: 2
