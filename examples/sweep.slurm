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
#SBATCH --time=00:30:00

shards=8 # as in --array above

giveway sweep circle-swap -o out/array --vary orca.horizon=1:5:1 --seeds 16 \
    --shard "$SLURM_ARRAY_TASK_ID/$shards" --threads "$SLURM_CPUS_PER_TASK"
