# Turns the plain comments of a public header into Doxygen's, so that the headers need no markup.
# The first comment describes the file, one after code describes that member, and any other
# describes each declaration up to the next blank line.

function escape(text) {
    gsub(/[\\@&<>#%]/, "\\\\&", text)
    while (match(text, /`[^`]*`/))
        text = substr(text, 1, RSTART - 1) "<tt>" substr(text, RSTART + 1, RLENGTH - 2) "</tt>" \
            substr(text, RSTART + RLENGTH)
    return text
}

# A paragraph in which a line is indented is a formula or a table, and keeps its layout.
function end_paragraph() {
    if (paragraph != "")
        comment = comment (laid_out ? "<pre>" paragraph "</pre>" : paragraph) "\n\n"
    paragraph = ""
    laid_out = 0
}

function add_line(text) {
    sub(/^ *\/?\*( |$)/, "", text)
    if (text ~ /^ *$/)
        return end_paragraph()
    laid_out = laid_out || text ~ /^  /
    paragraph = paragraph (paragraph == "" ? "" : "\n") escape(text)
}

inside || /^ *\/\*/ {
    if (!inside) {
        comment = ""
        first = FNR == 1
    }
    inside = !sub(/ *\*\/ *$/, "")
    add_line($0)
    if (inside)
        next
    end_paragraph()
    if (first) {
        if (FILENAME ~ /\/pdwg\.h$/)
            print "/** @mainpage API reference\n" comment "The <a href=\"files.html\">list of " \
                "headers</a> leads to every call. */"
        print "/** @file\n" comment "*/"
        comment = ""
    }
    next
}

/^$/ || /[{]$/ && comment == "" || /^}/ { comment = "" }

{
    remark = index($0, "/*")
    if (remark) {
        text = substr($0, remark + 2)
        while (text !~ /\*\// && (getline more) > 0) {
            sub(/^ *\* /, " ", more)
            text = text more
        }
        sub(/\*\/.*/, "", text)
        $0 = substr($0, 1, remark - 1) "/**<" escape(text) "*/"
    }
    if (/_destroy\(/ && comment !~ /[Dd]estroy/)
        print "/** Gives up this reference to the handle, which may be NULL. */"
    else if (comment != "" && !continued)
        print "/** " comment "*/"
    print
    if (/[{]/ || /^ / && !continued) # the comment was for a type, or for its first member
        comment = ""
    continued = $0 !~ /[;{]|^#|^$|^ *PDWG_[A-Z_0-9]* =|DECLARATIONS/
}
