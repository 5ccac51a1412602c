#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <string>
#include <vector>

#include "rtl_models/pins/payload_switch.hpp"

namespace crosspoint::rtl {

/// Something of several cells, such as a transaction. Its owner derives from it.
struct message {
    unsigned input = 0;
    unsigned output = 0;
    unsigned of_class = 0;
    std::uint32_t cells = 1;

    std::uint32_t sent = 0;
    std::uint32_t settled = 0;  ///< Arrived or lost.
    bool is_damaged = false;
};

/// Sends whole messages through a switch, cell by cell, and tells what becomes of each. Those of
/// one input and class go in the order in which they were queued.
class message_switch {
public:
    using pointer = std::shared_ptr<message>;

    /// What happened in one slot. A message is in `entered` once, and then, or in a later slot,
    /// in one of the other two.
    struct news {
        std::vector<pointer> entered;  ///< Its input has taken its last cell.
        std::vector<pointer> arrived;
        std::vector<pointer> lost;
    };

    message_switch(const switch_recipe& recipe, const std::string& instance);

    void queue(pointer waiting);
    /// No cell leaves by an output that is `stalled`.
    news run_slot(const std::vector<bool>& stalled);
    /// Loses every message of which a cell was sent. The others go on waiting.
    news reset();

private:
    void send_cells(news& told);
    void settle(const beat& cell, bool was_lost, news& told);

    payload_switch core_;
    unsigned classes_;
    std::vector<std::deque<pointer>> lines_;  // By input lane.
    std::deque<pointer> entered_;             // Oldest first; some are settled already.
};

}  // namespace crosspoint::rtl
