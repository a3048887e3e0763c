#!/bin/sh
# test_abi.sh BASELINE PRESENT: the present ABI may only add to that of the last release.
. tests/install/common.sh
baseline=$1 present=$2

# Structs that only the library allocates, or that begin with their size, may grow at the end.
growing='pdwg_(points|terms|derivatives|event|matrix|backend|statistics|newton_report|[a-z]*_info)'

# Cuts those structs back to the baseline's members. abidiff's own rule for members at the end
# would also hide a member that has moved.
without_growth() {
    awk -F "'" -v growing="^$growing\$" '
        /<class-decl / { type = $2 ~ growing && /size-in-bits/ ? $2 : ""; member = 0 }
        /<\/class-decl>/ { type = "" }
        /<data-member / { member++ }
        NR == FNR { if (type) members[type] = member; if (type && !member) size[type] = $4; next }
        !(type in size) { print; next }
        !member && $4 + 0 >= size[type] { sub(/size-in-bits=.[0-9]*./, "size-in-bits=\047" size[type] "\047") }
        member <= members[type]' "$baseline" "$1"
}

only_adds() {
    without_growth "$1" >"$scratch/cut.abi"
    abidiff --no-added-syms "$baseline" "$scratch/cut.abi"
}

the_abi_only_grows() {
    only_adds "$present"
}

# Makes the change $1, a sed script, in a copy of the present ABI.
notices() {
    sed "$1" "$present" >"$scratch/broken.abi"
    if cmp -s "$present" "$scratch/broken.abi"; then false; fi
    status=0
    only_adds "$scratch/broken.abi" || status=$?
    [ $((status & 4)) -ne 0 ] # abidiff's bit for a change
}

the_comparison_notices_breaks() {
    notices "/<elf-symbol name='pdwg_mesh_measure'/s/PDWG_1.0/PDWG_1.1/; s/measure@@PDWG_1.0/measure@@PDWG_1.1/"
    notices "s/\(name='PDWG_FORM_CHOLESKY' value='\)1/\19/"
    notices "/<function-decl name='pdwg_function_scale'/{n;d;}"
    notices "/<class-decl name='pdwg_face_info'/,/<\/class-decl>/s/offset-in-bits='64'/offset-in-bits='80'/"
    notices "/<class-decl name='pdwg_points'/,/<\/class-decl>/s/offset-in-bits='32'/offset-in-bits='48'/"
}

check the_abi_only_grows
check the_comparison_notices_breaks
finish
