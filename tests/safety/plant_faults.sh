#!/bin/sh
# Plants faults in the element kernels of a scratch copy, one at a time. Each must fail a test.
set -eu
cd "$(dirname "$0")/../.."
copy=$(mktemp -d)
trap 'rm -rf "$copy"' EXIT
cp -R Makefile docs include lib pkgconfig tests "$copy"
cd "$copy"
unset MAKEFLAGS
# Quick tests of the whole method. Each fault must show in one of them.
programs="build/tests/method/test_reference build/tests/method/test_invariance"

build() {
    # shellcheck disable=SC2086 # a list of names without blanks
    make --silent -j"$(nproc)" BUILD=build CFLAGS=-O1 $programs
}

first_failure() {
    for program in $programs; do
        "$program" >log 2>&1 || { echo "$program" && break; }
    done
}

# plant FILE RIGHT WRONG fails unless exactly one line holds RIGHT.
plant() {
    [ "$(grep -cF -- "$2" "$1")" = 1 ] || { echo "FAIL  not one \`$2\` in $1" && return 1; }
    cp "$1" original
    awk -v right="$2" -v wrong="$3" '
        at = index($0, right) { $0 = substr($0, 1, at - 1) wrong substr($0, at + length(right)) }
        { print }' original >"$1"
}

try() {
    plant "$@"
    build
    catcher=$(first_failure)
    [ -n "$catcher" ] || { echo "FAIL  no test notices \`$3\` for \`$2\` in $1" && exit 1; }
    echo "PASS  $catcher notices \`$3\` in $1"
    cp original "$1"
}

if plant lib/element/hessian.c 'no such text' '' >/dev/null; then
    echo "FAIL  a pattern that matches nothing was accepted" && exit 1
fi
build
[ -z "$(first_failure)" ] || { cat log && echo "FAIL  a test fails with no fault" && exit 1; }

# The lift of the gradient's jump has the wrong sign.
try lib/element/hessian.c 'weight = -pdwg_dot(3, flux' 'weight = pdwg_dot(3, flux'
# The value's jump is weighted by h^-1, not h^-3.
try lib/element/stabiliser.c 'weights[p] = weight / h;' 'weights[p] = weight;'
# A varying `a` is read at the cell's first point only.
try lib/element/constraint.c 'a[q * e->tensor_size + entry]' 'a[entry]'
