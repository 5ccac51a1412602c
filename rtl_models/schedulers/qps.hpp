#pragma once

#include <crosspoint/rtl_models/scheduler.hpp>

namespace crosspoint::rtl {

/// Queue-proportional sampling, in its iterated form QPS-r (Gong, Xu, Liu and Maguluri). In each
/// iteration every free input proposes to one output, free or not, drawn in proportion to its queue
/// lengths. A free output takes the longest queue proposed; ties fall at random.
std::unique_ptr<scheduler> make_qps(const scheduler_parameters& parameters);

}  // namespace crosspoint::rtl
