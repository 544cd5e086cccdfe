#!/usr/bin/env bash
# Experiments on public data: its counts stand beside the paper's, and known findings come out.
# shellcheck source=tests/cli/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=tests/cli/reports.sh
source "$SOURCE/tests/cli/reports.sh"
need_data

hopwalk convert "$HOPWALK_DATA/filmtrust/trust.txt" --directed \
    --links "$HOPWALK_DATA/filmtrust/ratings.txt" -o filmtrust --quiet >/dev/null
assert_json "(.generated | not) and .budget == 500
    and $(verdict "rwt-rwa is unbiased with α = 10") == \"did not hold\"
    and $(verdict "bridge is unbiased with α = 10") != \"did not hold\"
    and $(verdict "biased by the users with no link") == \"held\"
    and $(verdict "better connected") == \"not testable\"" \
    hopwalk reproduce mtime filmtrust --runs 100 -o report --json --quiet
assert_report report
assert_contains "$(<report/dataset.tsv)" $'users in the largest component\t610\t987055'
assert_no_match -i 'generated data' report/*
