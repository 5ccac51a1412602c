#!/usr/bin/env bash
# The API reference generates without a warning. It has a page for every public header, which names
# something that the header declares, and docs/api.md lists that header once. Every class says what
# it is.
set -euo pipefail
cd "$(dirname "$0")/.."
CROSSPOINT_API=$(mktemp -d)
export CROSSPOINT_API
trap 'rm -rf "$CROSSPOINT_API"' EXIT

doxygen cmake/Doxyfile

for header in */include/crosspoint/*/*.hpp; do
    name=${header#*/include/crosspoint/}
    page=$(grep -lF " $name File Reference</title>" "$CROSSPOINT_API"/*.html) ||
        { echo "the reference has no page for $name" && exit 1; }
    grep -qE 'name="(nested-classes|func-members|define-members)"' "$page" ||
        { echo "the page of $name is empty" && exit 1; }
    [[ $(grep -c "^|.*\`$name\`" docs/api.md) == 1 ]] ||
        { echo "docs/api.md must list $name once" && exit 1; }
done

if grep -oP '>C</span>.*>\K\w+(?=</a></td><td class="desc"></td>)' "$CROSSPOINT_API/annotated.html"; then
    echo "these classes have no comment" && exit 1
fi
