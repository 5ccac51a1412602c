#pragma once

#include <memory>

#include "designs/devices/rtl_device.hpp"

namespace crosspoint::designs {

/// Finds out how an arbiter's output stream relates to its grants, and sets `buffer`,
/// `buffer_words` and `offers_by_data` of its terms.
///
/// An arbiter without a buffer shows its grant throughout a stall, or not at all. One with a buffer
/// takes a few words and then no more, or its output turns valid only after the grant.
void probe_stream(const std::shared_ptr<rtl_design>& design);

}  // namespace crosspoint::designs
