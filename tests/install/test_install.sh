#!/bin/sh
# Installs the present build, and uses it as a user would.
. tests/install/common.sh
prefix="$scratch/a prefix"
readme_program README.md >"$scratch/first.c"

install_into() {
    make "$1" PREFIX="$2" DESTDIR="${3:-}" BINDIR="$2/bin" LIBDIR="$2/lib" \
        INCLUDEDIR="$2/include" MANDIR="$2/share/man" DOCDIR="$2/share/doc/libpdwg"
}

installs() {
    install_into install "$prefix"
    [ -f "$prefix/share/man/man1/pdwg.1" ]
    readelf -d "$prefix/lib/libpdwg.so" | grep -F 'soname: [libpdwg.so.1]'
    run_command "$prefix"
}

a_copy_of_mumps_comes_with_its_licence() {
    grep -i redistribution "$prefix/share/doc/libpdwg/LICENSE"
    nm "$prefix/lib/libpdwg.a" | grep ' T pdwg_dmumps_c' || return 0
    grep 'Copyright .* CERFACS' "$prefix/share/doc/libpdwg/MUMPS-NOTICE"
    grep '6.4 NOTICE OF RIGHTS' "$prefix/share/doc/libpdwg/CeCILL-C"
}

exports_are_what_the_headers_declare() {
    $CC -E -P -I"$prefix/include" "$prefix/include/pdwg/pdwg.h" | tr '\n;' ' \n' |
        sed -n 's/.*visibility("default")))[^(]*\(pdwg_[a-z0-9_]*\)(.*/\1/p' |
        awk 'NR == FNR { old[$1]; next } { print $1 "@@PDWG_" ($1 in old ? "1.0" : "1.1") }' \
            lib/symbols-1.0.txt - |
        sort >"$scratch/declared"
    grep pdwg_solver_solve "$scratch/declared"
    nm -D --defined-only "$prefix/lib/libpdwg.so" | awk '$2 != "A" { print $3 }' | sort |
        diff "$scratch/declared" -
}

static_library_takes_no_other_names() {
    nm -g --defined-only "$prefix/lib/libpdwg.a" |
        awk 'NF == 3 && $3 !~ /^(pdwg_|__)/ { print; found = 1 } END { exit found }'
}

our_code_cannot_print_exit_or_read_the_environment() {
    nm -Au "$prefix/lib/libpdwg.a" | grep -v sealed_mumps >"$scratch/imports"
    grep -w calloc "$scratch/imports"
    [ "$(grep -cwE 'stdout|stderr|printf|puts|perror|_?exit|abort|getenv' "$scratch/imports")" = 0 ]
}

each_header_compiles_alone() {
    for header in "$prefix"/include/pdwg/*.h; do
        for compiler in "$CC -x c -std=c99" "$CC -x c -std=c11" "${CXX:-c++} -x c++ -std=c++11"; do
            echo "#include <pdwg/${header##*/}>" |
                $compiler -Wall -Wextra -Wpedantic -Werror -fsyntax-only -I"$prefix/include" -
        done
    done
}

cxx_links() {
    echo 'int main() { return PDWG_VERSION_CHECK(); }' >"$scratch/version.cc"
    ${CXX:-c++} -I"$prefix/include" -include pdwg/pdwg.h "$scratch/version.cc" \
        "$prefix/lib/libpdwg.so" -o "$scratch/version"
    LD_LIBRARY_PATH="$prefix/lib" "$scratch/version"
}

readme_program_links_shared() {
    [ "$(wc -l <"$scratch/first.c")" -le 40 ]
    build_and_run "$prefix"
    readelf -d first | grep -F '[libpdwg.so.1]'
}

readme_program_links_fully_static() {
    build_and_run "$prefix" -static --static
    readelf -d first | grep 'no dynamic section'
}

readme_program_links_the_archive_with_shared_dependencies() {
    rm "$prefix"/lib/libpdwg.so*
    build_and_run "$prefix" '' --static
    nm first | grep -i ' t pdwg_solver_solve'
}

destdir_stages_and_uninstall_removes_all() {
    install_into install /opt/pdwg "$scratch/stage"
    grep -x libdir=/opt/pdwg/lib "$scratch/stage/opt/pdwg/lib/pkgconfig/pdwg.pc"
    run_command "$scratch/stage/opt/pdwg"
    touch "$scratch/stage/opt/pdwg/lib/libother.so"
    install_into uninstall /opt/pdwg "$scratch/stage"
    [ "$(find "$scratch/stage" ! -type d)" = "$scratch/stage/opt/pdwg/lib/libother.so" ]
}

check installs
check a_copy_of_mumps_comes_with_its_licence
check exports_are_what_the_headers_declare
check static_library_takes_no_other_names
check our_code_cannot_print_exit_or_read_the_environment
check each_header_compiles_alone
check cxx_links
check readme_program_links_shared
check readme_program_links_fully_static
check readme_program_links_the_archive_with_shared_dependencies
check destdir_stages_and_uninstall_removes_all
finish
