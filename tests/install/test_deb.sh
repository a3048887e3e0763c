#!/bin/sh
# Installs the Debian packages on this machine, uses them as the README does, and removes them.
. tests/install/common.sh
packages='libpdwg1 libpdwg-dev pdwg'
sudo=$([ "$(id -u)" = 0 ] || echo sudo)
readme_program README.md >"$scratch/first.c"

for package in $packages; do
    if dpkg-query -s "$package" >/dev/null 2>&1; then
        echo "Remove the package $package first: this test would replace it." >&2
        exit 1
    fi
done
# shellcheck disable=SC2086 # a list of names
purge() { $sudo dpkg --purge $packages; }
trap 'purge >/dev/null 2>&1; rm -rf "$scratch"' EXIT
trap 'exit 1' INT TERM

packages_install() {
    $sudo dpkg --install "$BUILD"/deb/*.deb
    dpkg-query -W -f '${Depends}' libpdwg1 | grep libopenblas
    dpkg-query -L libpdwg1 | grep MUMPS-NOTICE
}

readme_program_runs() {
    build_and_run /usr
    ldd first | grep -E '=> (/usr)?/lib/.*/libpdwg.so.1 '
}

cmake_finds_the_package() {
    build_with_cmake -DWANTED=1.0
}

command_runs() {
    run_command /usr
}

packages_leave_nothing() {
    purge
    [ ! -e /usr/include/pdwg ]
    [ ! -e /usr/bin/pdwg ]
}

check packages_install
check readme_program_runs
check cmake_finds_the_package
check command_runs
check packages_leave_nothing
finish
