#pragma once

/// An approximation to the unslotted switch with first-blocked order and packets of any
/// length distribution: mean value analysis with residual transfers. It has no fitted
/// constant. The unit of time is the mean transfer.

#include <crosspoint/analytical/unslotted.hpp>

#include <cstdint>
#include <optional>
#include <vector>

#include "analytical/tagged/crossbar_model.hpp"

namespace crosspoint::analytical::unslotted {

/// Of mean 1. Unless it is exponential, it is taken as the two lengths that have these moments.
struct length_moments {
    double second = 2;
    double third = 6;
    bool is_exponential = true;
};

struct any_length_switch {
    std::vector<std::vector<double>> rates;  ///< [input][output]; an input's sum to at most 1.
    unsigned planes = 1;
    std::optional<std::int64_t> buffer{};  ///< Packets per input, head included.
    length_moments lengths{};
    /// Each input's arrivals, scaled to its rate. Poisson if empty.
    std::optional<packet_arrivals> bursts{};
};

/// `delay` runs to the end of the transfer, and `busiest_output` is the use of its planes.
/// Throws `too_large` and `not_converged`.
tagged::crossbar_result solve_any_lengths(const any_length_switch& fabric);

}  // namespace crosspoint::analytical::unslotted
