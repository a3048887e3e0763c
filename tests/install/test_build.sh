#!/bin/sh
# The Makefile itself. Stand-ins take the place of the package tools, so nothing is installed.
. tests/install/common.sh
object=$scratch/build/obj/lib/base/version.o

make_object() {
    fresh_make BUILD="$scratch/build" "$@" "$object"
}

stand_in() {
    mkdir -p "$scratch/bin"
    printf '#!/bin/sh\n%s\n' "$2" >"$scratch/bin/$1"
    chmod +x "$scratch/bin/$1"
}

# Puts a machine on PATH that lacks muparser and Check, with the user id $1.
pretend_new_machine() {
    rm -f "$scratch/calls"
    stand_in id "echo $1"
    stand_in sudo "echo sudo >>'$scratch/calls'; exec \"\$@\""
    stand_in apt-get "sleep 0.2; echo \"\$*\" >>'$scratch/calls'"
    stand_in dpkg-query 'case "$*" in *muparser* | *check) exit 1 ;; esac; echo installed'
    PATH=$scratch/bin:$PATH
}

only_changed_flags_rebuild() {
    make_object CFLAGS="-O0 -DWORDS='a b'"
    make_object CFLAGS="-O0 -DWORDS='a b'" --question
    make_object CFLAGS=-O1 V=1 | grep -- '-O1 .*version.c'
    make_object CFLAGS=-O1 LDFLAGS=-s | grep -x ' *CC *lib/base/version.c'
}

make_names_what_is_missing() {
    make_object MUMPS_LIBS=-labsent 2>&1 | grep -x 'Missing: libmumps-seq-dev'
    make_object CC=absent 2>&1 | grep 'compiler does not work'
}

seal() {
    fresh_make BUILD="$scratch/build" SEAL_MUMPS=1 "$@" "$scratch/build/obj/sealed_mumps.o"
}

# The headers of a MUMPS without archives, which the linker then takes from the system.
sealing_refuses_the_archives_of_another_mumps() {
    mkdir "$scratch/mumps"
    printf '#define MUMPS_VERSION "5.99.0"\n#include_next <dmumps_c.h>\n' >"$scratch/mumps/dmumps_c.h"
    seal MUMPS_CFLAGS="-isystem $scratch/mumps" >"$scratch/said" 2>&1 || true
    grep 'headers are those of MUMPS 5.99.0' "$scratch/said"
    grep SEAL_MUMPS=0 "$scratch/said"
    [ ! -e "$scratch/build/obj/sealed_mumps.o" ]
}

a_mumps_with_64_bit_integers_is_refused() {
    object=$scratch/build/obj/lib/backend/mumps.o
    make_object MUMPS_CFLAGS=-DMUMPS_INTSIZE64 2>&1 | grep 'needs a MUMPS with 32-bit integers'
}

the_runner_counts_every_failure() {
    stand_in good 'echo PASS a; echo PASS b; echo SKIP c'
    stand_in bad 'echo PASS a; exit 1'
    JOBS=2 tests/run.sh "$scratch/bin/good" "$scratch/bin/good" | grep '^4 passed, 0 failed, 2 skipped'
    if JOBS=2 tests/run.sh "$scratch/bin/bad" absent-target "$scratch/bin/good" >"$scratch/said"; then
        false
    fi
    grep '^3 passed, 2 failed, 1 skipped' "$scratch/said"
}

setup_installs_only_what_is_missing_with_sudo() {
    pretend_new_machine 1000
    fresh_make setup
    grep -x 'install -y --no-install-recommends libmuparser-dev check' "$scratch/calls"
    grep -x sudo "$scratch/calls"
}

setup_does_nothing_when_nothing_is_missing() {
    pretend_new_machine 0
    fresh_make setup PACKAGES=gcc
    [ ! -e "$scratch/calls" ]
}

a_parallel_build_waits_for_setup() {
    pretend_new_machine 0
    stand_in late-cc "grep -q install '$scratch/calls' && exec $CC \"\$@\""
    make_object -j4 setup CC=late-cc
    [ "$(grep -c sudo "$scratch/calls")" = 0 ]
}

check only_changed_flags_rebuild
check make_names_what_is_missing
check sealing_refuses_the_archives_of_another_mumps
check a_mumps_with_64_bit_integers_is_refused
check the_runner_counts_every_failure
check setup_installs_only_what_is_missing_with_sudo
check setup_does_nothing_when_nothing_is_missing
check a_parallel_build_waits_for_setup
finish
