#pragma once

#include <malloc.h>

#include <fstream>
#include <string>

/// The most resident memory that this process has had, from Linux's /proc.
namespace crosspoint {

/// Forgets the peak of earlier benchmarks.
inline void reset_peak_memory() {
    malloc_trim(0);
    std::ofstream("/proc/self/clear_refs") << 5;
}

inline double peak_megabytes() {
    std::ifstream status("/proc/self/status");
    for (std::string word; status >> word && word != "VmHWM:";) continue;
    double kibibytes = 0;
    status >> kibibytes;
    return kibibytes * 1024 / 1e6;
}

}  // namespace crosspoint
