#pragma once

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>

namespace crosspoint::tb {

/// The whole gigabytes that this process may use, and at least one. A limit that only memory sets
/// grows with it.
inline std::uint64_t gigabytes_allowed() {
    rlimit address_space{RLIM_INFINITY, RLIM_INFINITY};
    getrlimit(RLIMIT_AS, &address_space);
    const auto installed =
        static_cast<std::uint64_t>(sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE));
    return std::max<std::uint64_t>(
        1, std::min<std::uint64_t>(address_space.rlim_cur, installed) / 1'000'000'000);
}

}  // namespace crosspoint::tb
