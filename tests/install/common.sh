# shellcheck shell=sh
# What the scripts in this folder share. They run from the project's root.
set -u
CC=${CC:-cc}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
unset LD_LIBRARY_PATH PKG_CONFIG_PATH
failures=0

# Runs the function $1 as a test, in which any failing command is a failure.
check() {
    (
        set -ex
        "$1"
    ) >"$scratch/log" 2>&1
    # shellcheck disable=SC2181 # as the condition of an if, the subshell would ignore set -e
    if [ $? -eq 0 ]; then
        echo "PASS $1"
    else
        cat "$scratch/log"
        echo "FAIL $1"
        failures=$((failures + 1))
    fi
}

finish() {
    [ $failures -eq 0 ]
}

# Runs a make that inherits no goals or settings from the one that runs the tests.
fresh_make() {
    env -u MAKEFLAGS -u MAKELEVEL -u BUILD -u PREFIX -u DESTDIR make "$@"
}

# Prints the first C block of the README $1.
readme_program() {
    awk '/^```/ && inside { exit } inside; /^```c$/ { inside = 1 }' "$1"
}

# Builds $scratch/first.c against the prefix $1, with the linker flags $2 and pkg-config flags $3.
# The shell evaluates pkg-config's output, as it would in a Makefile, since blanks come escaped.
build_and_run() {
    flags=$(PKG_CONFIG_PATH=$1/lib/pkgconfig pkg-config ${3:+"$3"} --cflags --libs pdwg)
    cd "$scratch" || return
    eval "$CC -std=c11 -Wall -Werror ${2:-} first.c -o first $flags"
    ./first >printed
    [ -s printed ]
}

# Builds $scratch/first.c with CMake, which gets the arguments, and runs it.
build_with_cmake() {
    unset MAKEFLAGS
    rm -rf "$scratch/cmake"
    cp tests/install/CMakeLists.txt "$scratch"
    cmake -S "$scratch" -B "$scratch/cmake" "$@"
    cmake --build "$scratch/cmake"
    for program in "$scratch"/cmake/first*; do (cd "$scratch" && "$program") | grep .; done
}

# Runs the command under the prefix $1.
run_command() {
    "$1/bin/pdwg" solve --box 0,1,0,1 --f 1 --json | grep '"cells": 128'
}
