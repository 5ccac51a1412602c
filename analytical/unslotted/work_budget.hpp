#pragma once

#include "analytical/arguments.hpp"

namespace crosspoint::analytical::unslotted {

/// Counts the work of nested iterations, whose number of steps cannot be known beforehand, and ends
/// them after some twenty seconds. It counts operations, not time, so every machine agrees.
class work_budget {
public:
    /// Throws `too_large` once the budget is spent.
    void spend(double operations) {
        require_within_limit("settling the unslotted switch", spent_ += operations, "operations",
                             1e11);
    }
    /// The same for steps in long double, which has no vector instructions.
    void spend_extended(double operations) { spend(10 * operations); }

private:
    double spent_ = 0;
};

}  // namespace crosspoint::analytical::unslotted
