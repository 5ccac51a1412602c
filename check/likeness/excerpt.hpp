#pragma once

#include <crosspoint/rtl_models/scheduler.hpp>

#include <iosfwd>
#include <memory>
#include <vector>

#include "check/vocabulary.hpp"

/// What a scheduler saw and did in its first cycles of a workload, to be looked at as a waveform.
namespace crosspoint::check {

struct exchange {
    requester_set request, grant;
};
using excerpt = std::vector<exchange>;

/// `watched`, which also fills `into` with up to 1,000 cycles; fewer above 128 by 128.
std::unique_ptr<rtl::scheduler> record_excerpt(std::unique_ptr<rtl::scheduler> watched,
                                               excerpt& into);

/// A VCD of both side by side, for as long as both last.
void write_excerpts(std::ostream& out, const excerpt& design, const excerpt& reference);

}  // namespace crosspoint::check
