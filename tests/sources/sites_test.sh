#!/usr/bin/env bash
# The answers of the sources for Bluesky and GitHub, from mocks of those sites.
source "$(dirname "$0")/lib.sh"
run_python sites_test.py
