#!/usr/bin/env bash
# Holds the program to the one-definition rule, which the linker does not: of two classes or inline
# functions with one name, it silently keeps one.
#
#   one_definition.sh COMPILER [OPTION ...]
set -euo pipefail
cd "$(dirname "$0")/.."
folders=(support traffic analytical rtl_models designs tb check explore cli)
status=0

# All headers as one translation unit, in which the compiler refuses any second definition.
includes=()
for folder in "${folders[@]}"; do includes+=("-I$folder/include"); done
find "${folders[@]}" -name '*.hpp' -printf '#include "%p"\n' | sort |
    "$@" -std=c++20 -fsyntax-only -w -I. "${includes[@]}" -xc++ - || status=1

# A source may define a type outside its unnamed namespace, so compare those with all others.
# clang-format puts namespaces and their members at the start of a line.
find "${folders[@]}" -name '*.[ch]pp' -print0 | xargs -0 awk '
    FNR == 1 { depth = 0 }
    /^namespace.*\{$/ { scope[depth + 1] = scope[depth] "::" ($2 == "{" ? FILENAME : $2); ++depth }
    /^\}  \/\/ namespace/ { --depth }
    /^(class|struct|union|enum class|enum) [a-z_0-9]+( final)?( : .*| \{.*)$/ {
        name = scope[depth] "::" ($2 == "class" ? $3 : $2)
        if (name in first) { print FILENAME ":" FNR ": " name " is also defined in " first[name]; twice = 1 }
        first[name] = FILENAME
    }
    END { exit twice }' || status=1
exit $status
