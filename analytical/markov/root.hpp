#pragma once

#include <functional>

namespace crosspoint::analytical {

struct root_search {
    double guess = 0;
    double step = 1;  ///< The first stride from the guess; each next one is twice as long.
    double lowest = 0;
    double highest = 1;
    double tolerance = 1e-12;  ///< On the argument.
};

/// Where an increasing function crosses zero, or the end of the range that is nearest to that.
/// Throws `not_converged`.
double increasing_root(const std::function<double(double)>& function, const root_search& search);

}  // namespace crosspoint::analytical
