#!/bin/sh
# Runs each argument, a program or else a make target, JOBS at a time, and ends with the totals.
#
# A Check program counts as its tests. Anything else counts as its lines that begin with "PASS",
# or as one test. Each line that begins with "SKIP" is a test that could not run here.
# The seconds are processor time, which does not depend on what runs beside a check.
set -u

# Runs the check $1, reports it in one piece, and adds its counts to the file $TALLY.
run_one() {
    log=$(mktemp "$TALLY.XXXXXX")
    (
        trap 'times >"$log.times"' EXIT
        if [ -f "$1" ]; then "$1"; else make --no-print-directory "$1"; fi
    ) >"$log" 2>&1 </dev/null
    status=$?
    seconds=$(awk -F '[ms ]+' 'NR == 2 { printf "%.1f", 60 * ($1 + $3) + $2 + $4 }' "$log.times")
    read -r good bad absent <<COUNTS
$(awk -v status=$status '
    /^[0-9]+%: Checks: / { good += $3 - $5 - $7; bad += $5 + $7; counted = 1 }
    /^PASS/ { good++; counted = 1 }
    /^SKIP/ { absent++; counted = 1 }
    END {
        if (status && !bad) bad = 1
        if (!status && !counted) good = 1
        print good + 0, bad + 0, absent + 0
    }' "$log")
COUNTS
    if [ "$bad" -gt 0 ]; then
        report=$(cat "$log" && echo "FAIL  $1")
    else
        report=$(grep '^SKIP' "$log"; echo "ok    $1 ($good, $seconds s)")
    fi
    printf '%s\n' "$report"
    echo "$good $bad $absent" >>"$TALLY"
}

if [ "${1:-}" = --worker ]; then
    # shellcheck disable=SC2086 # a list of names without blanks
    for check in $2; do run_one $check; done
    exit 0
fi

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export TALLY="$scratch/tally"
: >"$TALLY"

# Make targets may build the same files, so one worker takes them all in turn.
{
    for check in "$@"; do [ -f "$check" ] || printf '%s ' "$check"; done
    echo
    for check in "$@"; do [ ! -f "$check" ] || echo "$check"; done
} | tr '\n' '\0' | xargs -0 -n 1 -P "${JOBS:-1}" "$0" --worker

# A check that left no counts has failed.
awk -v checks=$# '{ passed += $1; failed += $2; skipped += $3 }
    END {
        failed += checks - NR
        printf "%d passed, %d failed, %d skipped\n", passed, failed, skipped
        exit failed > 0
    }' "$TALLY"
