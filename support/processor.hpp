#pragma once

/// Which optional instructions to use. Results never depend on it. The environment variable
/// CROSSPOINT_PORTABLE turns them all off; with the value `avx2`, only AVX-512.
namespace crosspoint::support {

/// BMI2 and AVX2.
bool use_wide_instructions();

/// AVX-512 with its byte and bit extensions, as from Ice Lake and Zen 4 on: see lanes.hpp.
bool use_lanes();

}  // namespace crosspoint::support
