#!/usr/bin/env bash
# Measures every row of the coverage tables in docs/theory/statistics.md, with the controls on.
# Usage, from the repository's root: bench/coverage_table.sh [SEEDS]
set -euo pipefail
seeds=${1:-1000}
# A row of those tables begins with the keys of its scenario.
# shellcheck disable=SC2016
sed -nE 's/^\| `([a-z]+=[^`]+)` \|.*/\1/p' docs/theory/statistics.md | while read -ra keys; do
    echo "${keys[*]}"
    build/bench/bench_coverage "$seeds" "${keys[@]}"
done
