#include "check/likeness/likeness.hpp"

#include <algorithm>
#include <cmath>

namespace crosspoint::check {
namespace {

constexpr double same_within = 0.01;
constexpr double resolved_within = 0.10;
/// Student's t with 31 degrees of freedom exceeds these with probability 2e-5 and 0.05.
constexpr double t_to_fail = 5;
constexpr double t_95 = 2.04;
static_assert(workload_batches == 32);

comparison compare_one(const statistic& design, const statistic& reference) {
    comparison result{design.workload, design.metric};
    constexpr double count = workload_batches;
    for (std::size_t batch = 0; batch < workload_batches; ++batch) {
        result.design += design.batches[batch] / count;
        result.reference += reference.batches[batch] / count;
    }
    const double difference = result.design - result.reference;
    double squares = 0;
    for (std::size_t batch = 0; batch < workload_batches; ++batch) {
        squares += std::pow(design.batches[batch] - reference.batches[batch] - difference, 2);
    }
    result.standard_error = std::sqrt(squares / (count - 1) / count);
    result.scale = std::max({result.reference, reference.least_scale, 1e-9});
    const double distance = std::abs(difference);
    result.is_coarse = design.tolerance > 0;
    const double allowed = (result.is_coarse ? design.tolerance : same_within) * result.scale;
    if (distance > allowed + t_to_fail * result.standard_error) {
        result.outcome = tb::verdict::fail;
    } else if (result.is_coarse ||
               distance + result.half_width() <= resolved_within * result.scale) {
        result.outcome = tb::verdict::pass;
    } else {
        result.outcome = tb::verdict::inconclusive;
    }
    return result;
}

}  // namespace

double comparison::half_width() const {
    return t_95 * standard_error;
}

double comparison::relative_difference() const {
    return (design - reference) / scale;
}

std::vector<comparison> compare(const std::vector<statistic>& design,
                                const std::vector<statistic>& reference) {
    std::vector<comparison> results(design.size());
    std::transform(design.begin(), design.end(), reference.begin(), results.begin(), compare_one);
    return results;
}

}  // namespace crosspoint::check
