#!/usr/bin/env bash
# CPU time and peak memory of whole commands, at a usual size and at ten times that. Needs GNU time.
set -euo pipefail
program=$(realpath "${1:-$(dirname "$0")/../build/crosspoint}")
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"

# row SIZE ARGUMENTS...: each @ in the arguments stands for the size.
row() {
    local size cells=''
    for size in "$1" $((10 * $1)); do
        local arguments=("${@:2}")
        env time -o cost -f '%U %S %M' "$program" "${arguments[@]//@/$size}" >/dev/null
        cells+=$(awk '{ printf " %.2f s, %.0f MB |", $1 + $2, $3 / 1024 }' cost)
    done
    echo "| \`${*:2}\` | $1 |$cells"
}

for packets in 500000 5000000; do
    awk -v packets=$packets 'BEGIN {
        print "time,input,output,length"
        for (n = 0; n < packets; ++n) {
            printf "%.3f,%d,%d,%d\n", now += rand(), rand() * 16, rand() * 16, 64 + rand() * 1436
        }
    }' >$packets.csv
done

echo '| Command | @ | At @ | At 10 × @ |'
echo '|---|---|---|---|'
fast=(run --engine=fast --warmup=0)
row 200000 "${fast[@]}" --ports=64 --scheduler=islip --iterations=4 --load=0.9 --duration=@
row 50000 run --warmup=0 --scheduler=islip --iterations=4 --load=0.9 --duration=@
row 200000 "${fast[@]}" --fabric=load-balanced --buffer=8 --load=0.9 --duration=@
row 100000 "${fast[@]}" --fabric=unslotted --load=0.4 --duration=@
row 100 "${fast[@]}" --ports=64 --scheduler=pim --load=0.9 --duration=100000 --buffer=@
row 1000 "${fast[@]}" --fabric=output --ports=64 --load=0.99 --duration=200000 --buffer=@
row 20 solve --fabric=load-balanced --traffic=packets --load=0.9 --buffer=@
row 100 solve --fabric=unslotted --load=0.45 --buffer=@
row 500000 run --engine=fast --traffic=trace --load=0.5 --trace=@.csv
row 500000 fit @.csv
