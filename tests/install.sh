#!/usr/bin/env bash
# Installs a build into a scratch prefix, and uses it as a stranger would: the program, its
# completion, and a project of their own through find_package.
#
#   install.sh BUILD_FOLDER [CMAKE_OPTION ...]
set -euo pipefail
build=$(realpath "$1")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

cmake --install "$build" --prefix prefix >/dev/null
examples=prefix/share/doc/crosspoint/examples
prefix/bin/crosspoint run $examples/pim-saturation.toml --strict
grep -q 'packet\\-length' prefix/share/man/man1/crosspoint.1

source prefix/share/bash-completion/completions/crosspoint
completed() {
    COMP_WORDS=(crosspoint "$@") COMP_CWORD=$#
    _crosspoint
    echo "${COMPREPLY[*]}"
}
[[ $(completed so) == solve ]]
[[ $(completed run --sche) == --scheduler* ]]
[[ $(completed run --fabric mc) == mctg ]]

if grep -rn '#include "' prefix/include; then
    echo "a public header includes a private one"
    exit 1
fi

cmake -S $examples/own_sc_main -B own -DCMAKE_PREFIX_PATH="$PWD/prefix" "${@:2}" >/dev/null
cmake --build own >/dev/null
own/own_sc_main
