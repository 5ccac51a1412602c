#pragma once

#include <crosspoint/analytical/unslotted.hpp>

#include <array>
#include <cstddef>
#include <map>
#include <vector>

namespace crosspoint::analytical::unslotted {

/// What a packet finds on reaching the head of its input. view[rate][k] is the probability that it
/// goes to an output with that transfer rate and that k other heads are there already.
using head_view = std::map<double, std::vector<double>>;

/// Adds to `view` an output that is chosen with probability `share`, where k heads are found with a
/// probability proportional to weights[k].
void add_output(head_view& view, double rate, double share,
                const std::vector<long double>& weights);

/// The mean time at an output, blocked and then in transfer, with weights as above.
double mean_stay(double rate, unsigned planes, const std::vector<long double>& weights);

/// E[X⁰] to E[X³].
using raw_moments = std::array<double, 4>;

/// The moments of the sum of two independent times.
raw_moments moments_of_sum(const raw_moments& a, const raw_moments& b);

/// Being blocked, as phase w of a row: w heads wait before this one, or with random order beside
/// it.
struct blocked_phase {
    double start = 0;  ///< Probability.
    double grant = 0;  ///< Rate into the transfer.
    double down = 0;   ///< Rates into phases w − 1 and w + 1.
    double up = 0;

    [[nodiscard]] double total() const { return grant + down + up; }
};

/// The phases at the outputs of one transfer rate.
struct head_branch {
    double rate = 1;
    double start_unblocked = 0;
    std::vector<blocked_phase> blocked;
    std::vector<raw_moments> blocking_left;  ///< From each blocked phase.

    [[nodiscard]] raw_moments transfer() const;
};

/// The phase-type time from reaching the head to the end of transfer, which is the service time of
/// the input's queue (the paper's equations 5 to 7, 24 and 25). Moments are formed per output and
/// then mixed, as blocking and transfer are independent only given the output.
/// Round robin is treated as random order.
struct head_time {
    head_time(const head_view& view, unsigned planes, output_order order);

    [[nodiscard]] std::size_t phases() const;

    std::vector<head_branch> branches;
    raw_moments blocking{};
    raw_moments total{};
};

}  // namespace crosspoint::analytical::unslotted
