#include "tb/prediction.hpp"

#include <algorithm>
#include <limits>

namespace crosspoint::tb {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

bool is_bound(const oracle& offered) {
    return offered.kind == oracle_kind::lower_bound || offered.kind == oracle_kind::upper_bound;
}

}  // namespace

oracle exact(double value, std::string model, std::optional<double> residual) {
    return {value, oracle_kind::exact, std::move(model), interval{value, value}, residual};
}

oracle lower_bound(double value, std::string model) {
    return {value, oracle_kind::lower_bound, std::move(model), interval{value, infinity}};
}

oracle upper_bound(double value, std::string model) {
    return {value, oracle_kind::upper_bound, std::move(model), interval{-infinity, value}};
}

oracle approximate(double value, std::string model, std::optional<interval> accept,
                   std::optional<double> residual) {
    return {value, oracle_kind::approximate, std::move(model), accept, residual};
}

void offer(std::vector<metric>& metrics, std::string_view name, oracle offered) {
    auto known = std::find_if(metrics.begin(), metrics.end(),
                              [&](const metric& each) { return each.name == name; });
    if (known == metrics.end()) known = metrics.insert(known, metric{std::string(name)});
    if (!known->expected) {
        known->expected = std::move(offered);
        return;
    }
    if (is_bound(*known->expected) && !is_bound(offered)) std::swap(*known->expected, offered);
    if (is_bound(offered) && known->expected->kind != oracle_kind::exact && !known->bound) {
        known->bound = std::move(offered);
    }
}

bool prediction::covers(std::string_view name) const {
    const metric* known = find_metric(metrics, name);
    return known != nullptr && known->expected && !is_bound(*known->expected);
}

void prediction::note_refusal(const analytical::solver_error& problem) {
    if (!refusal) refusal = std::current_exception();
    notes.push_back(std::string("A solver gave up, so its metrics are unchecked: ") +
                    problem.what());
}

}  // namespace crosspoint::tb
