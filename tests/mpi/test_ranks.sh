#!/bin/sh
# Runs the Check programs on several ranks. They cannot fork, and log each failure as it comes.
. tests/mpi/launch.sh
export CK_FORK=no CK_LOG_FILE_NAME=-
programs=$BUILD/tests/mpi

answers_on_1_rank() { on 1 "$programs/test_answers_mpi"; }
answers_on_2_ranks() { on 2 "$programs/test_answers_mpi"; }
answers_on_3_ranks() { on 3 "$programs/test_answers_mpi"; }
boundaries_on_2_ranks() { on 2 "$programs/test_boundaries_mpi"; }
boundaries_on_3_ranks() { on 3 "$programs/test_boundaries_mpi"; }
drivers_on_3_ranks() { on 3 "$programs/test_drivers_mpi"; }
failures_on_2_ranks() { on 2 "$programs/test_failures_mpi"; }
failures_on_3_ranks() { on 3 "$programs/test_failures_mpi"; }
outside_the_life_of_mpi() { on 2 "$programs/test_lifetime_mpi"; }

check answers_on_1_rank
check answers_on_2_ranks
check answers_on_3_ranks
check boundaries_on_2_ranks
check boundaries_on_3_ranks
check drivers_on_3_ranks
check failures_on_2_ranks
check failures_on_3_ranks
check outside_the_life_of_mpi
finish
