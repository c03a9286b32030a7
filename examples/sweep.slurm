#!/bin/bash
# A sweep as a Slurm array, and its merge once every task has ended:
#
#   job=$(sbatch --parsable examples/sweep.slurm)
#   sbatch --dependency="afterany:$job" --wrap 'giveway merge out/array'
#
# If tasks run out of time, submit both again: finished runs are not repeated. To do only some shards
# again, add --array=3,7. The folder must be on a file system that all nodes share.
#SBATCH --job-name=giveway
#SBATCH --array=1-8
#SBATCH --cpus-per-task=4
#SBATCH --mem-per-cpu=1G
#SBATCH --time=00:30:00

shards=8 # as in --array above

# Each thread does a run of its own. One that needs more than a thread's share of the memory is then
# refused, where Slurm would kill the whole task.
export GIVEWAY_MEMORY=$SLURM_MEM_PER_CPU

giveway sweep circle-swap -o out/array --vary orca.horizon=1:5:1 --seeds 16 \
    --shard "$SLURM_ARRAY_TASK_ID/$shards" --threads "$SLURM_CPUS_PER_TASK"
