#include "tb/verdict/claim_verdict.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "tb/measure/series_statistics.hpp"

namespace crosspoint::tb {

std::pair<verdict, std::string> judge_claim(const metric& compared, double false_alarm,
                                            double precision) {
    if (compared.outcome == verdict::fail) return {verdict::fail, compared.reason};
    const comparison& paired = *compared.paired;
    const estimate& found = paired.difference;
    if (paired.identical && !found.sparse) return {verdict::pass, ""};
    if (found.sparse) {
        const bool none = paired.identical && paired.value == 0;
        return {verdict::inconclusive, none ? "none was seen" : "too few were seen"};
    }
    if (!found.reliable)
        return {verdict::inconclusive, "the run is too short for its correlations"};
    if (std::abs(found.value) - paired.allowance >
        student_quantile(false_alarm, found.degrees_of_freedom) * found.standard_error) {
        return {
            verdict::fail,
            fmt::format("it differs by {:+.4g} ± {:.2g} from the {:.6g} of {} on the same arrivals",
                        found.value, found.standard_error, paired.value, paired.model)};
    }
    // A pass of throughput or delay rules out a difference of 5%.
    const bool is_main = compared.name == "throughput" || compared.name == "delay";
    const double widest = std::max(precision, is_main ? 0.04 : widest_pass);
    if (std::max(-found.confidence.low, found.confidence.high) >
        std::max(widest * paired.value, paired.allowance)) {
        return {verdict::inconclusive, "the interval of the difference is too wide"};
    }
    return {verdict::pass, ""};
}

void adopt_reference(metric& compared) {
    const comparison& paired = *compared.paired;
    if (compared.expected) {
        const bool is_bound = compared.expected->kind == oracle_kind::lower_bound ||
                              compared.expected->kind == oracle_kind::upper_bound;
        (is_bound ? compared.bound : compared.theory) = std::move(compared.expected);
    }
    compared.expected =
        oracle{paired.value, oracle_kind::reference, paired.model + ", on the same arrivals",
               interval{paired.value - paired.allowance, paired.value + paired.allowance}};
}

}  // namespace crosspoint::tb
