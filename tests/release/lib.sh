# shellcheck shell=bash
# What the releases' commands.sh share. Each function prints lines that later releases must keep.
source "$(dirname "${BASH_SOURCE[0]}")/../cli/lib.sh"

# checksum LABEL: of standard input.
checksum() {
    echo "$1: $(sha256sum | cut -c 1-16)"
}

# keys LABEL: a line for each key of the JSON on standard input, with the type of its value.
keys() {
    jq -r --arg name "$1" 'paths as $path | select($path[0] | IN("warnings", "sources") | not)
        | "key of \($name): \($path | map(strings) | join(".")) \(getpath($path) | type)"' | sort -u
}

# dataset NAME ARGUMENT...
dataset() {
    hopwalk convert "${@:2}" -o "$1" --json --quiet 2>/dev/null >converted.json
    echo "fingerprint of $1: $(jq -r .fingerprint converted.json)"
}

# statuses ARGUMENTS...: the exit status for each, which is split at spaces.
statuses() {
    local arguments status
    for arguments; do
        status=0
        # shellcheck disable=SC2086
        hopwalk $arguments >/dev/null 2>&1 || status=$?
        echo "status of $arguments: $status"
    done
}
