#!/usr/bin/env bash
# Installs a build into a scratch prefix, and uses it as a stranger would: the program, its
# completion, and a project of their own through find_package.
#
#   install.sh BUILD_FOLDER [CMAKE_OPTION ...]
set -euo pipefail
build=$(realpath "$1")
sources=$(realpath "$(dirname "$0")/..")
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

# Each public header compiles alone. The build has shown that for those which some source includes
# first.
first_included=$(grep -rh -m1 '^#include' --include='*.cpp' "$sources"/{support,traffic,analytical,rtl_models,designs,tb,check,explore,tests})
for header in prefix/include/crosspoint/*/*.hpp; do
    include="#include <${header#prefix/include/}>"
    grep -qxF "$include" <<<"$first_included" ||
        "${CXX:-c++}" -std=c++20 -fsyntax-only -Iprefix/include -xc++ - <<<"$include"
done

for project in own_sc_main platform_pins platform_tlm platform_verilated; do
    cmake -S $examples/$project -B $project -DCMAKE_PREFIX_PATH="$PWD/prefix" "${@:2}" >/dev/null
    cmake --build $project >/dev/null
    $project/$project
done
