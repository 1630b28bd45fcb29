#!/bin/bash
# A run that must end within its time limit.
@DIRECTIVES@
#SBATCH --no-requeue
#SBATCH --open-mode=append
set -e
export SLURM_EXPORT_ENV=ALL  # The ranks need what is set up here, whatever the job inherited.

@SETUP@

@COMMAND@
