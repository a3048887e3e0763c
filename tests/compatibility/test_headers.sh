#!/bin/sh
# What release 1.0's headers declare must mean the same today. $1 is a program built with them.
. tests/install/common.sh
old=tests/compatibility/headers-1.0
program=$1

# Prints a program that prints the constants, and the place and size of each struct's members.
list_facts() {
    printf '#include <pdwg/pdwg.h>\n#include <stdio.h>\nint main(void) {\n'
    cat "$old"/pdwg/*.h | grep -v VERSION_M |
        sed -n 's/^ *\(PDWG_[A-Z0-9_]*\) = .*/\1/p; s/^#define \(PDWG_M[A-Z_]*\) .*/\1/p' |
        sed 's/.*/printf("& %ld\\n", (long)&);/'
    $CC -E -P -I"$old" "$old/pdwg/pdwg.h" | awk '
        /^typedef struct pdwg_[a-z_]* \{/ { type = $3; next }
        /^}/ { type = "" }
        type && /;/ {
            name = $0
            if (!sub(/^[^(]*\(\*/, "", name)) sub(/^.*[ *]/, "", name)
            sub(/[^a-z_0-9].*/, "", name)
            printf "printf(\"%s.%s %%zu %%zu\\n\", offsetof(%s, %s), sizeof ((%s *)0)->%s);\n",
                type, name, type, name, type, name
        }'
    echo '}'
}

constants_and_members_are_where_they_were() {
    list_facts >"$scratch/facts.c"
    for headers in "$old" include; do
        $CC -I"$headers" "$scratch/facts.c" -o "$scratch/facts"
        "$scratch/facts" >"$scratch/${headers##*/}.txt"
    done
    grep -x 'PDWG_ERROR_VERSION 18' "$scratch/include.txt"
    grep '^pdwg_backend.flops ' "$scratch/include.txt"
    diff "$scratch/headers-1.0.txt" "$scratch/include.txt"
}

# C refuses a second declaration of a function that differs from the first.
functions_keep_their_types() {
    $CC -E -P -I"$old" "$old/pdwg/pdwg.h" | tr '\n;' ' \n' | sed -n 's/.*visibility("default")))\(.*\)/\1;/p' \
        >"$scratch/again.c"
    [ "$(wc -l <"$scratch/again.c")" -eq "$(grep -vc communicator lib/symbols-1.0.txt)" ]
    $CC -Iinclude -include pdwg/pdwg.h -Werror -fsyntax-only "$scratch/again.c"
}

the_program_needs_only_the_first_version_node() {
    [ "$(readelf -V "$program" | grep -o 'PDWG_[0-9.]*' | sort -u)" = PDWG_1.0 ]
}

check constants_and_members_are_where_they_were
check functions_keep_their_types
check the_program_needs_only_the_first_version_node
finish
