#include "rtl_models/bits/tuning.hpp"

#include <cstdlib>

namespace crosspoint::rtl {

bool use_wide_instructions() {
#if defined(__x86_64__)
    // Zen 1 and Zen 2 run PDEP in microcode, slower than the portable loop.
    return std::getenv("CROSSPOINT_PORTABLE") == nullptr && __builtin_cpu_supports("avx2") &&
           __builtin_cpu_supports("bmi2") && !__builtin_cpu_is("amdfam17h");
#else
    return false;
#endif
}

}  // namespace crosspoint::rtl
