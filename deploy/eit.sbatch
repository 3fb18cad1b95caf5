#!/usr/bin/env bash
# Runs a study on a Slurm allocation: "eit run" on the first node, and one eit-worker on each of the others.
#
#   sbatch --nodes=8 --time=2:00:00 deploy/eit.sbatch STUDY [OPTION...]
#
# The options go to "eit run". Both commands must be on PATH, and the current folder must be shared by the nodes.
# A job that reaches its time limit saves its samples; submit it again to go on.

# --exclusive alone would grant only the default memory, and without --no-kill one dead node would end the job.
#SBATCH --job-name=eit
#SBATCH --exclusive
#SBATCH --mem=0
#SBATCH --no-kill
#SBATCH --signal=B:TERM@60
set -euo pipefail

# The job gets credentials of its own, so two jobs never take each other's workers.
keys=$(mktemp -d "$PWD/.eit-keys-XXXXXX")
trap 'rm -rf "$keys"' EXIT
eit keygen "$keys" >/dev/null

port=$((20000 + SLURM_JOB_ID % 10000))
others=$((SLURM_JOB_NUM_NODES - 1))
if ((others > 0)); then
  # If the first node dies, the workers give up, and so free the others.
  srun --nodes=$others --ntasks=$others --ntasks-per-node=1 --exclude="$SLURMD_NODENAME" --cpu-bind=none --no-kill \
    --kill-on-bad-exit=0 --wait=0 eit-worker --join "$(hostname):$port" --credentials "$keys" --exit-when-done \
    --give-up-after 300 &
fi

# Slurm signals this script alone, and bash acts on a signal only while it waits for a background job.
eit run "$@" --listen "0.0.0.0:$port" --advertise "$(hostname):$port" --credentials "$keys" &
run=$!
trap 'kill -TERM $run; wait $run' TERM INT
wait $run
