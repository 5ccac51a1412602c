#!/usr/bin/env bash
# Holds the sources to the rules of docs/architecture.md on who may include whom.
set -euo pipefail
cd "$(dirname "$0")/.."
status=0

# forbid RULE FILES LINES [EXCEPT]: no source whose path matches FILES has a line that matches
# LINES, unless "path:number:line" matches EXCEPT. All three are extended regular expressions.
forbid() {
    local sources found
    mapfile -t sources < <(find support traffic analytical rtl_models designs tb check explore cli \
        -name '*.[ch]pp' | grep -E "^($2)")
    ((${#sources[@]})) || { echo "no source matches $2" && exit 1; }
    if found=$(grep -HnE "$3" "${sources[@]}" | grep -vE "${4:-^$}"); then
        printf '%s:\n%s\n\n' "$1" "$found"
        status=1
    fi
}
from() { echo "^#include [\"<](crosspoint/)?($1)"; }

# Each folder may use only those before it.
above='support traffic analytical rtl_models designs tb check explore cli'
for folder in ${above% cli}; do
    above=${above#* }
    forbid "$folder/ uses only the folders below it" "$folder/" "$(from "(${above// /|})/")"
done
forbid "analytical/ uses no other folder" analytical/ "$(from 'support/|traffic/')"
forbid "the models share nothing with the solvers" 'rtl_models|designs' "$(from analytical/)"
forbid "the models use only the cells and streams of traffic/" 'rtl_models|designs' \
    "$(from 'traffic/[a-z_]+/')"
forbid "SystemC stays in the modules and the engines" \
    'support|traffic|analytical|check|explore|cli' "$(from systemc)"
forbid "only the kernel's session uses what IEEE 1666 does not define" . \
    'simcontext|change_stamp' '^rtl_models/modules/kernel_session\.'
forbid "public headers need no private one, and no library but SystemC" '[a-z_]+/include/' \
    "^#include \"|$(from 'boost|Eigen|fmt|nlohmann|toml')"

forbid "only the registry includes a fabric's entry" . "$(from tb/fabrics/)" \
    '^tb/(fabrics/|registry\.cpp)'
forbid "only the registry asks which fabric it has" . \
    '(is|text|unless)\("fabric"(\)|, \{?")' '^tb/scenario/kinds\.cpp'
forbid "scenarios, statistics, verdicts and output know no fabric" \
    'tb/(scenario|measure|verdict|output)/' \
    "$(from 'tb/(slotted|unslotted|load_balanced|bands|oracles)/')"
forbid "testbenches know no oracle" 'tb/(sources|slotted|unslotted|load_balanced|packets)/' \
    "$(from 'analytical|tb/(bands|oracles)/')"
forbid "the bands know no fabric's oracles" tb/bands/ "$(from tb/oracles/)"
forbid "statistics know neither traffic nor verdicts" tb/measure/ "$(from 'tb/(sources|verdict)/')"
forbid "the sources of traffic know no testbench" 'tb/(scenario|sources)/' \
    "$(from 'tb/(slotted|unslotted|load_balanced|packets|claims)/')"

front='run|jobs|scenario/(catalogue|derived_values|key|kinds|units)|output/[a-z_]+|verdict/basis'
forbid "cli/ and explore/ use only the keys, runs and results of tb/" 'cli|explore' '^#include "tb/' \
    "^explore/(rare|sizing)/|\"tb/($front)\.hpp"
sized='prediction|verdict/judge|sources/demand|scenario/classes'
forbid "sizing also asks the oracles, and judges its own runs" explore/sizing/ '^#include "tb/' \
    "\"tb/($front|$sized)\.hpp"
split='verdict/judge|sources/demand|scenario/flow_control|slotted/(design|slot_observer)'
split+='|measure/(batch_series|controller|estimator|plan|series_statistics)|load_balanced/route_map'
forbid "splitting also steps a switch, and makes estimates of its own" explore/rare/ '^#include "tb/' \
    "\"tb/($front|$split)\.hpp"
exit $status
