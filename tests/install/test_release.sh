#!/bin/sh
# What a release is made of: the tarball, the CMake package, the reference and the man page.
. tests/install/common.sh
prefix="$scratch/a prefix"

# Files that git does not know are removed, so what is left builds just as a clone would.
tarball_holds_what_git_holds() {
    fresh_make dist BUILD="$scratch/dist"
    mkdir "$scratch/source"
    tar -xzf "$scratch"/dist/libpdwg-*.tar.gz -C "$scratch/source" --strip-components 1
    git -c core.quotePath=false ls-files | sort >"$scratch/tracked"
    cd "$scratch/source"
    find . ! -type d | cut -c3- | sort | comm -13 ../tracked - | xargs -r -d '\n' rm
    find . ! -type d | cut -c3- | sort | diff ../tracked -
}

tarball_installs_and_outlives_its_source() {
    fresh_make -C "$scratch/source" install PREFIX="$prefix" CFLAGS=-O0
    readme_program "$scratch/source/README.md" >"$scratch/first.c"
    rm -rf "$scratch/source"
    build_and_run "$prefix"
    run_command "$prefix"
}

cmake_finds_the_package_and_pkg_config() {
    build_with_cmake -DCMAKE_PREFIX_PATH="$prefix"
}

cmake_refuses_a_later_version() {
    for version in 1.99 2.0; do
        build_with_cmake -DCMAKE_PREFIX_PATH="$prefix" -DWANTED=$version 2>&1 |
            grep "requested version \"$version\""
    done
}

# Debian has an OpenBLAS on pthreads and one on OpenMP, which a host may load in its place.
an_openmp_host_keeps_its_threads() {
    flags=$(PKG_CONFIG_PATH=$prefix/lib/pkgconfig pkg-config --cflags --libs pdwg)
    eval "$CC -fopenmp tests/install/openmp_host.c -o $scratch/host $flags"
    for folder in /usr/lib/*/openblas-pthread /usr/lib/*/openblas-openmp; do
        [ -e "$folder/libopenblas.so.0" ]
        for threads in 1 2; do
            LD_LIBRARY_PATH=$folder OMP_NUM_THREADS=$threads "$scratch/host"
        done
    done
}

cmake_finds_an_installation_that_has_moved() {
    mv "$prefix" "$scratch/moved"
    build_with_cmake -DCMAKE_PREFIX_PATH="$scratch/moved" -DWITH_PKG_CONFIG=OFF
}

reference_describes_every_function() {
    sed -n 's/^\(pdwg_.*\);/\1/p' "$BUILD/pdwg.map" | sort >"$scratch/exported"
    grep pdwg_solver_solve "$scratch/exported"
    cat "$BUILD"/docs/*_8h.html | sed -n 's/.*class="memtitle".*>\(pdwg_[a-z0-9_]*\)().*/\1/p' |
        sort | comm -13 - "$scratch/exported" | diff /dev/null -
    grep 'Creates the zero function' "$BUILD/docs/function_8h.html"
}

gallery_commands_draw_without_a_warning() {
    awk '/^```/ { inside = /^```sh$/; next } inside' docs/gallery.md >"$scratch/gallery.sh"
    PATH=$(cd "$BUILD" && pwd):$PATH
    ln -s "$PWD/docs" "$scratch"
    cd "$scratch"
    sh -e gallery.sh 2>complaints
    diff /dev/null complaints
    [ "$(find . -maxdepth 1 -name '*.png' | wc -l)" -eq "$(grep -c '^pdwg ' gallery.sh)" ]
}

manual_page_formats_cleanly() {
    groff -man -ww -z docs/pdwg.1 2>"$scratch/complaints"
    diff /dev/null "$scratch/complaints"
}

check tarball_holds_what_git_holds
check tarball_installs_and_outlives_its_source
check cmake_finds_the_package_and_pkg_config
check cmake_refuses_a_later_version
check an_openmp_host_keeps_its_threads
check cmake_finds_an_installation_that_has_moved
check reference_describes_every_function
check gallery_commands_draw_without_a_warning
check manual_page_formats_cleanly
finish
