#include "analytical/markov/root.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>
#include <crosspoint/analytical/errors.hpp>
#include <cstdint>
#include <utility>

namespace crosspoint::analytical {

double increasing_root(const std::function<double(double)>& function, const root_search& search) {
    const auto checked = [&](double x) {
        const double value = function(x);
        if (std::isnan(value))
            throw not_converged(fmt::format("an equation is undefined at {}", x));
        return value;
    };
    double near = std::clamp(search.guess, search.lowest, search.highest);
    double at_near = checked(near);
    double far = near;
    double at_far = at_near;
    const double direction = at_near < 0 ? 1 : -1;
    double stride = direction * search.step;
    while (at_far * direction < 0) {
        near = std::exchange(far, std::clamp(far + stride, search.lowest, search.highest));
        if (far == near) return far;
        at_near = std::exchange(at_far, checked(far));
        stride *= 2;
    }
    if (at_far == 0) return far;
    if (far < near) {
        std::swap(near, far);
        std::swap(at_near, at_far);
    }

    const auto close = [&](double a, double b) { return std::abs(a - b) <= search.tolerance; };
    std::uintmax_t steps = 200;
    const auto [low, high] =
        boost::math::tools::toms748_solve(checked, near, far, at_near, at_far, close, steps);
    if (!close(low, high)) {
        throw not_converged(fmt::format("a root is known only to within {:.3g}", high - low));
    }
    return (low + high) / 2;
}

}  // namespace crosspoint::analytical
