#pragma once

/// Who is served at an output, given who asks for it. Inputs enter here alone: the queues of an
/// input are independent, but for the line that feeds one of them at a time.

#include <cstddef>

#include "analytical/tagged/beliefs.hpp"
#include "analytical/tagged/kinds.hpp"
#include "analytical/tagged/ladder.hpp"

namespace crosspoint::analytical::tagged {

/// The routes that ask for an output in one slot.
struct askers {
    std::size_t count = 0;
    double claims = 0;       ///< The sum of their claims.
    double all_refused = 1;  ///< The product of one less each claim.

    void add(std::size_t routes, double claim);
};

template <class Value>
struct by_feed {
    Value fed;
    Value unfed;
};

class contention {
public:
    contention(const crossbar& fabric, const switch_kinds& kinds, const count_ladder& rivals,
               const beliefs& assumed);

    /// The chance that the input of a kind of route is to be had for it.
    /// It is better in a slot in which the line feeds that queue, and so no other; `fed` is the
    /// probability of that.
    [[nodiscard]] double claim(std::size_t route, double fed) const {
        return fed * claims_[route].fed + (1 - fed) * claims_[route].unfed;
    }
    /// P(a route among `all` is served), over its claim.
    [[nodiscard]] double served_per_claim(const askers& all) const;

private:
    matching_rule rule_;
    std::vector<by_feed<double>> claims_;
    double usual_refusal_ = 0;  ///< One less the claim of the mean head.
    series matched_;            ///< After several rounds: P(an output is matched), by its askers.
};

/// The mean over a census of routes of `value(route)`.
template <class Value>
double mean_over(const census& routes, const Value& value) {
    double sum = 0;
    for (const auto& [route, count] : routes) sum += static_cast<double>(count) * value(route);
    return routes.empty() ? 0 : sum / static_cast<double>(members(routes));
}

}  // namespace crosspoint::analytical::tagged
