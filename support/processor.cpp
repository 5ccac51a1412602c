#include "support/processor.hpp"

#include <cstdlib>
#include <string_view>

namespace crosspoint::support {

bool use_wide_instructions() {
#if defined(__x86_64__)
    const char* const most = std::getenv("CROSSPOINT_PORTABLE");
    // Zen 1 and Zen 2 run PDEP in microcode, slower than the portable loop.
    return (most == nullptr || std::string_view(most) == "avx2") &&
           __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2") &&
           !__builtin_cpu_is("amdfam17h");
#else
    return false;
#endif
}

bool use_lanes() {
#if defined(__x86_64__)
    return std::getenv("CROSSPOINT_PORTABLE") == nullptr && use_wide_instructions() &&
           __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw") &&
           __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512vbmi") &&
           __builtin_cpu_supports("avx512vbmi2") && __builtin_cpu_supports("avx512bitalg") &&
           __builtin_cpu_supports("avx512vpopcntdq") && __builtin_cpu_supports("gfni");
#else
    return false;
#endif
}

}  // namespace crosspoint::support
