#!/usr/bin/env bash
# The library calls nothing whose answer depends on the caller's locale, but through the files that
# tame it; and it walks no tree by device numbers, which overlayfs makes meaningless.
source "$(dirname "$0")/../cli/lib.sh"

# forbid PATTERN ADVICE [FILE]: only that file under src/ may match.
forbid() {
    local found
    found=$(cd "$SOURCE/src" && grep -rnE "$1" . | grep -v "^\./${3:-none}") || return 0
    fail "$2:"$'\n'"$found"
}

forbid '<w?ctype\.h>|\b(strn?casecmp|strcasestr|strcoll)\(|FNM_CASEFOLD\)|REG_ICASE' \
    "use base/ascii.h" base/ascii.h
forbid '\bjson_(load|dump)[a-z_]*\(' "use base/json.h" base/json.c
forbid '\b(strto(d|f|ld)|atof)\(' "use base/number.h" base/number.c
forbid 'FTW_MOUNT|FTS_XDEV' "use base/directory.h"
