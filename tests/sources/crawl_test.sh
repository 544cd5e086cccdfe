#!/usr/bin/env bash
# Whole crawls through the sources for Bluesky and GitHub, of generated networks.
source "$(dirname "$0")/lib.sh"
run_python crawl_test.py
