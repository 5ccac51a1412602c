#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace crosspoint::explore {

/// What may foretell that a queue overflows. Its rivals are the other queues of its row (an input)
/// and of its column (an output). A sender is an input in the middle of a packet.
enum feature : std::size_t {
    constant,
    own_length,
    shortness,  ///< 1 / (1 + length): the pull of the empty queue, which ends an episode.
    row_backlog,
    column_backlog,
    row_rivals,  ///< Those that are not empty.
    column_rivals,
    row_pressure,  ///< The geometric mean of the length and the rivals' backlog.
    column_pressure,
    other_backlog,
    upstream_backlog,  ///< Cells for this column in the stage before.
    time_to_service,   ///< The share of the slot, or of a rotation, that is still to come.
    own_senders,
    column_senders,
    all_senders,
    senders_distance,  ///< In a rotation: how long the column's senders have to reach this row.
    feature_count,
};
using features = std::array<float, feature_count>;

struct busy_queue {
    features seen;
    std::uint32_t number;
    std::uint32_t length;  ///< With the arrivals that are revealed, even past its capacity.
    bool starts_episode;   ///< It was empty and calm before these arrivals.
};

}  // namespace crosspoint::explore
