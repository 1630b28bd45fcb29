#!/bin/bash
# A run that must end within its time limit.
@DIRECTIVES@
#SBATCH --no-requeue
#SBATCH --open-mode=append
set -e

@SETUP@

@COMMAND@
