#!/bin/sh
# Installs both libraries under one prefix, and uses them from MPI programs and from the shell.
. tests/mpi/launch.sh
prefix=$scratch/prefix
export PKG_CONFIG_PATH="$prefix/lib/pkgconfig"
parallel=$prefix/bin/pdwg-mpi
host=$scratch/host

sequential_make() { fresh_make MPI=0 PREFIX="$prefix" "$@"; }
parallel_make() { make PREFIX="$prefix" DESTDIR= "$@"; }
installed() { find "$prefix" -type f -exec cksum {} + -o -print | sort; }

both_install() {
    sequential_make install
    [ ! -e "$prefix/include/pdwg/mpi.h" ]
    installed >"$scratch/sequential"
    parallel_make install
    [ -z "$(installed | comm -13 - "$scratch/sequential")" ]
}

the_sequential_library_brings_no_mpi() {
    ldd "$prefix/lib/libpdwg.so" >"$scratch/needs"
    [ "$(grep -cE 'lib(mpi|.?mumps)' "$scratch/needs")" = 0 ]
    [ "$(nm -g "$prefix/lib/libpdwg.a" | grep -ci ' mpi_')" = 0 ]
}

# link_hosts PACKAGE CFLAGS LIBS: a C and a Fortran host, with MPI before and after the library.
# shellcheck disable=SC2046,SC2086 # the flags are lists of words
link_hosts() {
    cflags="-std=c11 -Wall -Werror $2 $(pkg-config --cflags "$1" mpi-c)"
    $CC $cflags -c tests/mpi/host_mpi.c -o "$host.o"
    $CC $cflags -DNO_MAIN -c tests/mpi/host_mpi.c -o "$host-part.o"
    mpifort -c tests/mpi/host.f90 -o "$host-fortran.o"
    c=$(pkg-config --libs mpi-c)
    fortran=$(mpifort --showme:link)
    for link in "$CC $host.o $3 $c" "$CC $host.o $c $3" \
        "gfortran $host-fortran.o $host-part.o $3 $fortran" \
        "gfortran $host-fortran.o $host-part.o $fortran $3"; do
        $link -o "$host"
        on 2 "$host"
    done
}

archive_of() { pkg-config --static --libs "$1" | sed "s/-l$1 /-l:lib$1.a /"; }

hosts_link_the_sequential_library() { link_hosts pdwg '' "$(pkg-config --libs pdwg)"; }
hosts_link_the_sequential_archive() { link_hosts pdwg '' "$(archive_of pdwg)"; }
hosts_link_the_mpi_library() { link_hosts pdwg-mpi -DSHARE "$(pkg-config --libs pdwg-mpi)"; }
hosts_link_the_mpi_archive() { link_hosts pdwg-mpi -DSHARE "$(archive_of pdwg-mpi)"; }

# The lines of a report that hold counts, and its estimate and largest value to five digits.
figures() {
    tr ',' '\n' | awk -F: '/"(cells|unknowns|refinements|newton_steps)"/ { print }
        /"(estimate|u_max)"/ { printf "%.4e\n", $2 }'
}

# as_sequential RANKS ARGUMENTS. 0 ranks is a run without mpirun.
as_sequential() {
    ranks=$1
    shift
    "$prefix/bin/pdwg" "$@" --json | figures >"$scratch/expected"
    [ -s "$scratch/expected" ]
    if [ "$ranks" = 0 ]; then "$parallel" "$@" --json; else on "$ranks" "$parallel" "$@" --json; fi \
        >"$scratch/report"
    figures <"$scratch/report" | diff "$scratch/expected" -
}

the_command_reports_once() {
    mkdir "$scratch/out"
    as_sequential 0 solve --box 0,1,0,1 --f 1
    as_sequential 2 converge --box 0,1,0,1,0,1 --cells 1 --levels 2 --f 1
    as_sequential 3 solve --box 0,1,0,1 --cells 4 --equation monge-ampere --f '4 + x' --g 'x^2 + y^2'
    as_sequential 2 solve --mesh docs/examples/disc.msh --f 'exp(3*x)' --adapt 1e-9 --max-cells 500 \
        --output "$scratch/out/u.vtu"
    [ "$(ls -A "$scratch/out")" = u.vtu ]
    as_sequential 2 solve --box 0,1,0,1 --b x,0 --neumann all --density
    as_sequential 2 solve --box 0,1,0,1 --f -1 --periodic x --time 1 --steps 2 --output "$scratch/u.pvd"
    [ -s "$scratch/u_0002.vtu" ]
}

# all_fail STATUS WORDS ARGUMENTS. Each rank's shell expands $RANK in the arguments.
all_fail() {
    on 2 sh -c "RANK=\$OMPI_COMM_WORLD_RANK; $parallel $3; echo status \$?" >"$scratch/said" 2>&1
    [ "$(grep -c "^status $1" "$scratch/said")" = 2 ]
    [ "$(grep -c -e "$2" "$scratch/said")" = 1 ]
}

# shellcheck disable=SC2016
the_command_fails_once_and_everywhere() {
    all_fail 2 'pdwg --help' 'solve --absent'
    all_fail 1 '--f is NaN' 'solve --box 0,1,0,1 --f "sqrt(1.8 - x - y)"'
    all_fail 1 'cannot write' 'solve --box 0,1,0,1 --f 1 --output /absent/u.vtu'
    all_fail 1 'number of cells' 'solve --box 0,1,0,1 --f 1 --cells $((2 + RANK))'
    cp docs/examples/disc.msh "$scratch/0.msh"
    all_fail 1 'another rank.*1.msh' "solve --f 1 --mesh $scratch/\$RANK.msh"
}

each_uninstalls_alone() {
    parallel_make uninstall
    installed | diff "$scratch/sequential" -
    parallel_make install
    sequential_make uninstall
    echo '#include <pdwg/mpi.h>' >"$scratch/header.c"
    eval "$CC -std=c99 -Wall -Wpedantic -Werror -fsyntax-only $(pkg-config --cflags pdwg-mpi) \
        $scratch/header.c"
    parallel_make uninstall
    [ -z "$(find "$prefix" ! -type d)" ]
}

check both_install
check the_sequential_library_brings_no_mpi
check hosts_link_the_sequential_library
check hosts_link_the_sequential_archive
check hosts_link_the_mpi_library
check hosts_link_the_mpi_archive
check the_command_reports_once
check the_command_fails_once_and_everywhere
check each_uninstalls_alone
finish
