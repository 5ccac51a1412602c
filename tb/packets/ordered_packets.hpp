#pragma once

#include <crosspoint/rtl_models/signals.hpp>

#include <memory>

#include "tb/packets/packet_sums.hpp"
#include "tb/slotted/slot_observer.hpp"

/// Monitors of `packet_sums` that look at departures alone, which makes them cheap. They need a
/// switch that keeps the cells of each input, output and class in order.
namespace crosspoint::tb {

/// For drawn packets in a switch that drops nothing.
std::unique_ptr<slot_observer> make_lossless_packet_monitor();

/// `replay` is null unless the traffic is a trace.
std::unique_ptr<slot_observer> make_ordered_packet_monitor(rtl::switch_size size, unsigned classes,
                                                           replay_link replay);

}  // namespace crosspoint::tb
