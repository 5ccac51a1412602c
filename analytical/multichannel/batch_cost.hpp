#pragma once

/// What solve_batch_group() will cost, for callers that have many groups to solve.

#include <crosspoint/analytical/multichannel.hpp>
#include <vector>

namespace crosspoint::analytical {

struct batch_cost {
    double lengths = 1;     ///< In the queue's distribution.
    double operations = 0;  ///< Roughly, multiplications.
};

batch_cost cost_of_batch_group(const channel_group& group, const std::vector<double>& batch);

}  // namespace crosspoint::analytical
