#!/usr/bin/env bash
# Today's program prints every line that release 1.0.0 printed for commands.sh. It may print more,
# since JSON keys can be added.
source "$(dirname "$0")/../cli/lib.sh"

bash "$SOURCE/tests/release/commands.sh" | sort >today
lost=$(sort "$FIXTURES/release-1.0.0/commands.txt" | comm -23 - today)
[[ -z $lost ]] || fail "these no longer hold: $lost"
