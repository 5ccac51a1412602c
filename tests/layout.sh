#!/usr/bin/env bash
# Holds the sources to the rules of docs/architecture.md on who may include whom.
set -euo pipefail
cd "$(dirname "$0")/.."
status=0

# forbid RULE FILES LINES [EXCEPT]: no source whose path matches FILES has a line that matches
# LINES, unless "path:number:line" matches EXCEPT. All three are extended regular expressions.
forbid() {
    local sources found
    mapfile -t sources < <(find traffic analytical rtl_models tb explore cli -name '*.[ch]pp' |
        grep -E "^($2)")
    ((${#sources[@]})) || { echo "no source matches $2" && exit 1; }
    if found=$(grep -HnE "$3" "${sources[@]}" | grep -vE "${4:-^$}"); then
        printf '%s:\n%s\n\n' "$1" "$found"
        status=1
    fi
}
from() { echo "^#include [\"<](crosspoint/)?($1)"; }

forbid "traffic/ uses no other folder" traffic/ "$(from 'analytical|rtl_models|tb/|explore|cli/')"
forbid "analytical/ uses no other folder" analytical/ "$(from 'traffic|rtl_models|tb/|explore|cli/')"
forbid "rtl_models/ uses only the cells, streams and helpers of traffic/" rtl_models/ \
    "$(from 'analytical|tb/|explore|cli/|traffic/[a-z_]+/')"
forbid "tb/ uses only the folders below it" tb/ "$(from 'explore|cli/')"
forbid "explore/ does not use cli/" explore/ "$(from cli/)"
forbid "SystemC stays in the modules and the engines" 'traffic|analytical|explore|cli' "$(from systemc)"
forbid "public headers need no private one, and no library but SystemC" '[a-z_]+/include/' \
    "^#include \"|$(from 'boost|Eigen|fmt|nlohmann|toml')"

forbid "only the registry includes a fabric's entry" . "$(from tb/fabrics/)" \
    '^tb/(fabrics/|registry\.cpp)'
forbid "only the registry asks which fabric it has" . \
    '(is|text|unless)\("fabric"(\)|, \{?")' '^tb/registry\.cpp'
forbid "scenarios, statistics, verdicts and output know no fabric" \
    'tb/(scenario|measure|verdict|output)/' \
    "$(from 'tb/(slotted|unslotted|load_balanced|bands|oracles|check)/')"
forbid "testbenches know no oracle" 'tb/(sources|slotted|unslotted|load_balanced|check)/' \
    "$(from 'analytical|tb/(bands|oracles)/')"
forbid "the bands know no fabric's oracles" tb/bands/ "$(from tb/oracles/)"
forbid "statistics know neither traffic nor verdicts" tb/measure/ "$(from 'tb/(sources|verdict)/')"
exit $status
