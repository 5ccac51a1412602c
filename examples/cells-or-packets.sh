#!/usr/bin/env bash
# Manjunath and Sikdar's comparison: cut packets into cells for a VOQ switch with a central
# scheduler, or switch them whole through FIFOs with speedup or planes?
#
# Prints the mean time from a packet's arrival until it has left on the line, in mean packet times.
# Packets are Poisson with exponential lengths, or for the cell switch their slotted likeness:
# geometric trains of cells. Run it from the repository's root.
set -euo pipefail
crosspoint=${CROSSPOINT:-build/crosspoint}

# 512-byte packets in 64-byte cells with 4-byte headers: with padding, 8.51 cells a packet.
cells=8.51
slots_per_packet_time=7.53 # 512 / 68

# Prints (METRIC + ADDEND) / DIVISOR of a run with the flags that follow.
measure() {
    "$crosspoint" run --ports 16 --engine fast --precision 0.03 "${@:4}" |
        awk -v metric="$1" -v addend="$2" -v divisor="$3" '
            $1 == metric { value = sprintf("%.2f", ($2 + addend) / divisor) }
            END { print value ? value : "overload" }'
}

# A cell switch counts from each cell's arrival, so the packet's own length is added.
cell_switch() {
    measure delay $cells $slots_per_packet_time --fabric voq --scheduler islip --iterations 4 \
        --traffic packets --packet-length $cells --speedup "$2" \
        --load "$(awk "BEGIN { print $1 * $cells / $slots_per_packet_time }")"
}

packet_switch() {
    measure "$2" 0 1 --fabric unslotted --load "$1" "${@:3}"
}

row() { printf '%-5s%10s%10s%10s%10s%10s%10s\n' "$@"; }
row "" VOQ VOQ FIFO FIFO FIFO FIFO
row load plain "2x" plain "2x" "2 planes" "4 planes"
for load in 0.3 0.6 0.75; do
    row $load "$(cell_switch $load 1)" "$(cell_switch $load 2)" \
        "$(packet_switch $load delay)" \
        "$(packet_switch $load total_delay --speedup 2)" \
        "$(packet_switch $load total_delay --planes 2)" \
        "$(packet_switch $load total_delay --planes 4)"
done
