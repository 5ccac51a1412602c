# shellcheck shell=bash
# Shared by the scripts, which source it from the root of the repository.

# Installs the Debian packages of the groups named (see packages.txt) that are missing.
install_packages() {
    local group package missing=()
    if ! command -v dpkg-query >/dev/null; then
        echo "This is not Debian: install the equivalents of scripts/lib/packages.txt yourself." >&2
        return
    fi
    while read -r group package; do
        [[ " $* " == *" $group "* ]] || continue
        [[ $package == libsystemc-dev && -n ${SYSTEMC_HOME:-} ]] && continue
        [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] ||
            missing+=("$package")
    done <scripts/lib/packages.txt
    ((${#missing[@]})) || return 0

    echo "Installing missing packages: ${missing[*]}" >&2
    local as_root=(env DEBIAN_FRONTEND=noninteractive)
    if ((EUID != 0)); then
        if ! command -v sudo >/dev/null; then
            echo "There is no sudo. As root, run: apt-get install ${missing[*]}" >&2
            return 1
        fi
        as_root=(sudo "${as_root[@]}")
    fi
    "${as_root[@]}" apt-get update -qq >&2
    "${as_root[@]}" apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# A folder that is already configured keeps its generator and options.
configure() {
    if [[ -f build/CMakeCache.txt ]]; then
        cmake -B build "$@" >/dev/null
    else
        cmake --preset release "$@" >/dev/null
    fi
}

# Builds the targets named, or all.
build() {
    cmake --build build --parallel "${JOBS:-$(nproc)}" ${1:+--target "$@"} >&2
}
