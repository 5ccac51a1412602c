#!/usr/bin/env bash
# Runs each `build/crosspoint` command in the `sh` blocks of one page of the manual, in order, in a
# scratch folder that has the examples. A command that ends in "# exits N" must exit with N.
# Tutorials are held to more: see tutorial.py.
#
#   manual.sh PROGRAM PAGE
set -euo pipefail
program=$(realpath "$1")
page=$(realpath "$2")
root=$(realpath "$(dirname "$0")/..")

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
mkdir build
ln -s "$program" build/crosspoint
cp -r "$root/examples" examples

commands() {
    awk '/^```/ { inside = ($0 == "```sh"); next }
         inside { line = line $0; if (sub(/\\$/, "", line)) next; print line; line = "" }' "$page" |
        { grep '^build/crosspoint ' || true; }
}

while IFS= read -r command; do
    expected=0
    [[ $command =~ \#\ exits\ ([0-9]+)$ ]] && expected=${BASH_REMATCH[1]}
    status=0
    bash -o pipefail -c "$command" >output.txt 2>&1 </dev/null || status=$?
    echo "exit $status: $command"
    if ((status != expected)); then
        cat output.txt
        exit 1
    fi
done < <(commands)
