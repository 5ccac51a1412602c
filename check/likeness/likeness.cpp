#include "check/likeness/likeness.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace crosspoint::check {
namespace {

constexpr tolerance usual_tolerance{0.01, 0.10};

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
    result.is_coarse = design.tolerance > 0;
    const tolerance coarse{design.tolerance, std::numeric_limits<double>::infinity()};
    result.outcome = (result.is_coarse ? coarse : usual_tolerance)
                         .judge(difference, result.standard_error, result.scale);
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
