#!/bin/bash
# exact and estimate on public data, against published figures.
# shellcheck source=tests/cli/lib.sh
source "$(dirname "$0")/lib.sh"
need_data
data=$HOPWALK_DATA

hopwalk convert --quiet "$data/lastfm/user_user.dat" --aux "$data/lastfm/artist_artist_knn.dat" \
    --links "$data/lastfm/user_artist.dat" -o lastfm
assert_json '.results[0] | .key == 1 and (.estimate - 0.1073 | fabs) < 0.002' \
    hopwalk estimate lastfm --method rwt-vsa --stat degree --budget 4000000 --json

hopwalk convert --quiet "$data/filmtrust/trust.txt" --directed \
    --links "$data/filmtrust/ratings.txt" -o filmtrust
assert_json '.warnings | any(contains("cannot reach 134 of the 1642"))' \
    hopwalk estimate filmtrust --method vsa1 --stat in-degree --json

# SNAP gives 0.4970 as the average clustering coefficient.
hopwalk convert --quiet "$data/snap/email-Enron.txt.gz" -o enron
assert_json '(.results[0].value - 0.4970 | fabs) < 0.00005' \
    hopwalk exact enron --stat clustering --memory 32M --json
assert_json '.results[0] | .low < 0.4970 and 0.4970 < .high and .high - .low < 0.05' \
    hopwalk estimate enron --stat clustering --budget 40000 --json
