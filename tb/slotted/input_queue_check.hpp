#pragma once

#include <crosspoint/rtl_models/signals.hpp>

#include <cstdint>
#include <functional>
#include <memory>

#include "tb/slotted/slot_observer.hpp"

namespace crosspoint::tb {

/// Input queues that feed other buffers, so that the ports do not show when a cell leaves one.
struct hidden_input_queues {
    using look_inside = std::function<const traffic::cell_list&()>;

    rtl::switch_size size;
    unsigned queues = 1;  ///< At each input, each for as many adjacent outputs.
    std::uint32_t buffer = 1;
    bool refuses = false;
    unsigned round_trip = 1;  ///< 1 unless they refuse.
    look_inside left{};       ///< The cells that left them in the latest slot.
    look_inside dropped{};    ///< Those that they dropped. Empty if nothing else drops.
};

/// Keeps its own count of each queue's places. Where they refuse it adds `credits`, as
/// `check_credits` does, and otherwise:
///   input-buffer  a cell is dropped at its input exactly when its queue there is full.
std::unique_ptr<slot_observer> make_input_queue_check(hidden_input_queues checked);

}  // namespace crosspoint::tb
