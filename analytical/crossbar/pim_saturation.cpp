// With every VOQ backlogged, the unmatched ports form a complete bipartite graph. An iteration then
// adds one match for each distinct port that is picked, so the match count is a Markov chain.

#include <algorithm>
#include <crosspoint/analytical/crossbar.hpp>
#include <utility>

#include "analytical/crossbar/pim_shape.hpp"
#include "analytical/markov/counts.hpp"

namespace crosspoint::analytical {
namespace {

constexpr int max_ports = 4096;

// At most ports³ terms are dropped, which together stay far below the rounding error.
constexpr double negligible = 1e-30;

/// How many of `targets` ports are hit by `picks` uniform picks. The recursion over picks only adds
/// and multiplies; the paper's sum of Stirling numbers cancels in doubles before 100 ports.
count_window distinct_targets(std::size_t picks, std::size_t targets) {
    count_window hit{0, {1.0}};
    const auto all = static_cast<double>(targets);
    for (std::size_t pick = 0; pick < picks && targets > 0; ++pick) {
        double from_below = 0;
        auto taken = static_cast<double>(hit.first);
        for (double& mass : hit.mass) {
            const double share = mass / all;
            mass = share * taken + from_below;
            from_below = share * (all - taken);
            ++taken;
        }
        hit.mass.push_back(from_below);
        hit.trim(negligible);
    }
    return hit;
}

}  // namespace

double pim_saturation_throughput(const pim_crossbar& crossbar) {
    require_shape(crossbar);
    require_within_limit("saturated PIM", std::max(crossbar.inputs, crossbar.outputs), "ports",
                         max_ports);
    std::size_t choosers = crossbar.outputs;
    std::size_t targets = crossbar.inputs;
    if (crossbar.inputs_choose_first) std::swap(choosers, targets);
    const std::size_t most = std::min(choosers, targets);

    count_window matched{0, {1.0}};
    for (int iteration = 0; iteration < crossbar.iterations && matched.first < most; ++iteration) {
        count_window next;
        for (std::size_t count = matched.first; count < matched.end(); ++count) {
            next.add(distinct_targets(choosers - count, targets - count), count,
                     matched.mass[count - matched.first]);
        }
        next.trim(negligible);
        matched = std::move(next);
    }
    // Counting down from the full matching keeps rounding from carrying the result above it.
    std::vector<double> shortfall = matched.from_zero();
    shortfall.resize(most + 1);
    std::reverse(shortfall.begin(), shortfall.end());
    return (static_cast<double>(most) - moments_of(shortfall).mean) / crossbar.inputs;
}

}  // namespace crosspoint::analytical
