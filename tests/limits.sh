#!/usr/bin/env bash
# Holds the program to docs/limits.md, within 1 GB of address space: input past a limit exits with 2
# and names its key or its file, and an output that fails loses nothing.
#
#   limits.sh PROGRAM
set -uo pipefail
program=$(realpath "$1")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch" || exit 1
status=0

# AddressSanitizer reserves terabytes, and cannot start under the cap.
grep -q __asan_init "$program" || ulimit -v 1000000

fail() {
    echo "FAILED: $*"
    status=1
}

# refused MESSAGE ARGUMENTS...
refused() {
    local message=$1 code=0
    shift
    timeout 60 "$program" "$@" >"${output:-out.txt}" 2>error.txt || code=$?
    ((code == 2)) && grep -qF -- "$message" error.txt && return
    fail "${*:1:12} exits with $code, and says: $(head -c 300 error.txt)"
}

repeated() { yes -- "$2" | head -n "$1" | tr -d '\n'; }

keys() {
    local value
    for value in nan inf -1 1e308 1e999 0x1; do
        refused '`ports` must be' run --ports="$value"
        refused '`load` must be' run --load="$value"
        refused '`seed` must be' run --seed="$value"
    done
    refused '`duration` must be' run --duration 100000000001
    refused '`lengths` has a size' run --fabric unslotted --lengths 1x0+0.0000001x1
    refused '`latency`' run --ports 1024 --traffic saturated --latency 1024 --engine fast
    [[ $(ulimit -v) == unlimited ]] ||
        refused '`iterations` must be' run --ports 1024 --scheduler islip --iterations 513
}

options() {
    refused '`seed` has the range' sweep --seed 1:1e12 --out never
    refused 'never reaches its end' sweep --load 0:1:0 --out never
    refused '1000000 points' sweep --seed 1:1000 --buffer 1:1000 --out never
    refused '--jobs must be' sweep --jobs 1025 --out never
    refused '--vcd-slots must be' run --vcd never --vcd-slots 1e12
    refused '--effort must be' run --buffer 4 --rare --effort inf
    refused "goal 'loss<nan'" size --find buffer --goal 'loss<nan'
    refused '--header takes at most' fit absent --header "$(seq -s, 257)"
    [[ ! -e never ]] || fail "a refused command wrote something"
}

scenario_files() {
    mkfifo pipe
    echo "$(repeated 200000 a.)a = 1" >dotted.toml
    echo "a = $(repeated 200000 [)" >nested.toml
    refused 'pipe: is a pipe that nothing writes to' run pipe
    refused '.: is a folder' run .
    refused '/dev/zero:1: holds a NUL' run /dev/zero
    refused 'is too large' run <(yes '# comment')
    refused 'dotted.toml:1: a key has at most' run dotted.toml
    refused 'dotted.toml:1: a key has at most' report . --study dotted.toml
    refused 'a file has at most' run <(echo 'a = [' && yes 1, | head -n 2100000)
    refused 'nested.toml:1: this is not valid TOML' run nested.toml
    echo "name = '''$(repeated 20 .)'''' # $(repeated 20 .)" | "$program" solve /dev/stdin >out.txt ||
        fail "dots in text count as parts of a key"
}

tables() {
    local matrix=(run --ports 2 --pattern matrix --matrix) trace=(fit --window 1)
    refused ':8193: a matrix has at most' "${matrix[@]}" <(yes 0.5,0.5)
    refused ':1: from here on' "${matrix[@]}" <(yes '' | gzip -1)
    refused 'no row of numbers' "${matrix[@]}" <(yes "title $(repeated 1000 x)")
    refused 'no row of numbers' "${trace[@]}" <(yes "title $(repeated 1000 x)")
    refused ':1: the line is longer' "${trace[@]}" <(tr '\0' 1 </dev/zero)
    refused ':1: a quote opens here' "${trace[@]}" <(echo '"' && yes '""')
    refused ':524289: a trace has at most' "${trace[@]}" <(seq 600000 | sed 's/^/0,/')
    refused 'empty packets' "${trace[@]}" <(printf '\xd4\xc3\xb2\xa1\2\0\4\0' && cat /dev/zero)
    refused 'must be a file' run --traffic trace --trace /dev/zero
    "$program" "${matrix[@]}" <(printf '0,1\n1,0\n') --duration 10 >out.txt ||
        fail "a matrix from a pipe is not read"
}

sweep_folders() {
    local sweep=(sweep --fabric output --buffer '1,2' --method solve --out folder)
    "$program" "${sweep[@]}" >out.txt 2>&1
    cp folder/results.csv before.csv
    sed -i "s/\"notes\":\[\]/\"notes\":$(repeated 50000 [)$(repeated 50000 ])/" folder/points/00000.json
    truncate -s 2G folder/points/00001.json
    "$program" report folder 2>&1 | grep 'only 0 of its 2 points' >out.txt ||
        fail "damaged points do not count as missing"
    "$program" "${sweep[@]}" >out.txt 2>&1
    cmp -s folder/results.csv before.csv || fail "damaged points are not run again"
    refused 'would overwrite' report folder --out folder/sweep.json
    ln -sf /dev/zero folder/points/00000.json
    refused '00000.json is not a regular file' report folder
}

outputs() {
    local run=(run --ports 4 --duration 200 --warmup 0)
    echo 'load = 0.4' | tee mine.toml >mine.vcd
    refused '--vcd would overwrite mine.toml' "${run[@]}" mine.toml --vcd ./mine.toml
    refused '--report would overwrite mine.toml' solve mine.toml --report mine.toml
    (ulimit -f 4 && refused 'mine.vcd' "${run[@]}" --vcd mine.vcd && exit $status) || status=1
    [[ $(cat mine.toml mine.vcd) == $'load = 0.4\nload = 0.4' ]] || fail "a file was spoilt"
    refused 'cannot write /dev/full' "${run[@]}" --report /dev/full
    grep -q Verdict out.txt || fail "a report that fails takes the result with it"
    output=/dev/full refused 'cannot write the result' "${run[@]}" --report kept.html
    [[ -s kept.html ]] || fail "a result that fails takes the report with it"
    output=/dev/full refused 'cannot write the result' --help
    [[ -z $(find . -name '*.crosspoint-draft') ]] || fail "a draft is left"
}

keys
options
scenario_files
tables
sweep_folders
outputs
exit $status
