#!/bin/sh
# The manual's links lead somewhere, and it names only functions and files that exist.
. tests/install/common.sh
export LC_ALL=C
pages=$(ls README.md CHANGELOG.md docs/*.md)

# Prints the page $1 without its blocks of code.
prose() {
    awk '/^ *```/ { inside = !inside; next } !inside' "$1"
}

# Prints the anchors that GitHub gives the headings of the page $1.
anchors() {
    prose "$1" | sed -n 's/^##* //p' | sed 's/[][!-,./:-@\\^`{-~]//g' | tr 'A-Z ' 'a-z-'
}

# Prints the targets of the links in the page $1, but for those to other sites.
links() {
    # shellcheck disable=SC2016 # the dollars and backticks are Markdown's
    prose "$1" | sed 's/`[^`]*`//g; s/\$[^$]*\$//g' | grep -oE '\]\([^) ]*\)|(src|href)="[^"]*"' |
        sed 's/^[^("]*[("]//; s/.$//' | grep -v '^https\?:' || true
}

broken_links() {
    for link in $(links "$1"); do
        file=$(dirname "$1")/${link%%#*}
        case $link in '#'*) file=$1 ;; esac
        [ -e "$file" ] || { echo "$1: no file for $link" && continue; }
        case $link in
        *'#'*) anchors "$file" | grep -qxF -- "${link#*#}" || echo "$1: no heading for $link" ;;
        esac
    done
}

broken_links_are_noticed() {
    printf '# A "B", c\n[a](#a-b-c) [b](page.md#gone) [c](gone.md)\n' >"$scratch/page.md"
    [ "$(broken_links "$scratch/page.md" | grep -c gone)" = 2 ]
    [ "$(broken_links "$scratch/page.md" | wc -l)" = 2 ]
}

links_resolve() {
    set +x
    for page in $pages; do broken_links "$page"; done | diff /dev/null -
}

the_index_lists_every_page() {
    set +x
    links docs/README.md | sed 's/#.*//; s|^|docs/|' | sort -u >"$scratch/listed"
    echo "$pages" | grep '^docs/' | grep -v README | sort | comm -23 - "$scratch/listed" | diff /dev/null -
}

the_gallery_leads_to_every_example() {
    set +x
    links docs/gallery.md | sed 's|^|docs/|' | sort -u >"$scratch/shown"
    find docs/examples -name '*.c' | cut -d/ -f1-3 | sort -u | comm -23 - "$scratch/shown" | diff /dev/null -
}

functions_that_the_manual_names_exist() {
    set +x
    grep -rhoE 'pdwg_[a-z0-9_]*' include lib src docs/examples Makefile | sort -u >"$scratch/known"
    # shellcheck disable=SC2086 # a list of names without blanks
    grep -ohE 'pdwg_[a-z0-9_]*[a-z0-9][`(]' $pages | sed 's/.$//' | sort -u |
        comm -23 - "$scratch/known" | diff /dev/null -
}

check broken_links_are_noticed
check links_resolve
check the_index_lists_every_page
check the_gallery_leads_to_every_example
check functions_that_the_manual_names_exist
finish
