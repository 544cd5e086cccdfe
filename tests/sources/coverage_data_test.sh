#!/usr/bin/env bash
# How often the intervals of crawls through those sources hold the truth of real networks.
source "$(dirname "$0")/lib.sh"
need_data
run_python coverage_data_test.py
