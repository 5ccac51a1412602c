#!/usr/bin/env bash
#SBATCH --job-name=crosspoint
#SBATCH --array=0-7
#SBATCH --output=crosspoint-%A-%a.log
#
# A sweep as a Slurm job array: each task runs one shard into a folder that all nodes share.
#
#   sbatch --array=0-15 --cpus-per-task=4 examples/cluster/sweep.sbatch \
#       --scheduler pim,islip --load 0.1:1.0:0.01 --buffer 10 --out schedulers
#
# The arguments are those of `crosspoint sweep`. Submitting again, with an array of any size, runs
# only the points that are missing. CROSSPOINT names the program [build/crosspoint].
set -euo pipefail

: "${SLURM_ARRAY_TASK_ID:?submit this script with sbatch}"
shards=$((SLURM_ARRAY_TASK_MAX - SLURM_ARRAY_TASK_MIN + 1))
if ((shards != SLURM_ARRAY_TASK_COUNT)); then
    echo "the array must have no gaps, as in --array=0-15, or some points would never run" >&2
    exit 2
fi

exec "${CROSSPOINT:-build/crosspoint}" sweep "$@" \
    --shard "$((SLURM_ARRAY_TASK_ID - SLURM_ARRAY_TASK_MIN))/$shards" \
    --jobs "${SLURM_CPUS_PER_TASK:-1}"
