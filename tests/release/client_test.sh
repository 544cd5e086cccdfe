#!/usr/bin/env bash
# A program built with the header of release 1.0.0 prints, with today's shared library, what it
# printed with that release's.
source "$(dirname "$0")/../cli/lib.sh"

"$(dirname "$HOPWALK")/tests/release-client" >printed
diff "$FIXTURES/release-1.0.0/client.txt" printed
