#!/usr/bin/env bash
# The example source's answers to scripted responses.
source "$(dirname "$0")/lib.sh"
run_python example_test.py
