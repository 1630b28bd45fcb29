#!/bin/bash
# A run that stops before its time limit, queues again and resumes, until it is done.
@DIRECTIVES@
#SBATCH --signal=B:USR1@@MARGIN@
#SBATCH --requeue
#SBATCH --open-mode=append
set -e
export SLURM_EXPORT_ENV=ALL  # The ranks need what is set up here, whatever the job inherited.

# The signal reaches this shell alone, and goes on as the stop file. Unlike a signal, that passes
# any launcher, and waits for a run that is still starting.
stop_file=@STOP_FILE@
out_of_time=false
rm -f "$stop_file"
trap 'out_of_time=true; touch "$stop_file"' USR1

@SETUP@

# Bash serves a trap during `wait`, but not while a command runs in the foreground.
@COMMAND@ &
run=$!
while kill -0 "$run" 2>/dev/null; do wait "$run" || true; done
status=0
wait "$run" || status=$?
rm -f "$stop_file"

# 75 is a stop with a checkpoint. A run that failed, or that its owner stopped, ends here.
if ((status == 75)) && $out_of_time; then
  echo "out of time: job $SLURM_JOB_ID queues again"
  scontrol requeue "$SLURM_JOB_ID"
fi
exit "$status"
