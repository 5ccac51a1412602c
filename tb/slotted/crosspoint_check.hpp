#pragma once

#include <memory>

#include "rtl_models/crosspoints/buffered_crossbar.hpp"
#include "tb/slotted/slot_observer.hpp"

namespace crosspoint::tb {

/// The invariant `crosspoint-credits`. From the ports: no flow sends more than `places` cells in a
/// round trip. From a look inside, after each batch: a crosspoint's cells, the credits at its input
/// and those on their way back add up to `places`.
std::unique_ptr<slot_observer> make_crosspoint_check(
    std::shared_ptr<const rtl::crosspoint_probe> probe, rtl::switch_size size, unsigned places,
    unsigned round_trip);

}  // namespace crosspoint::tb
