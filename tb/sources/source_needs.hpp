#pragma once

#include <optional>

namespace crosspoint::tb {

/// What a source of cells has to know of the switch that it feeds.
struct source_needs {
    /// How `saturated` traffic keeps input queues full. Without it, every line sends in every slot.
    struct backlog_shape {
        unsigned queues_per_input = 1;
        unsigned depth = 1;
    };
    std::optional<backlog_shape> backlog{};
    /// Frames of `periodic` traffic until the queues repeat themselves, or have drained.
    unsigned frames_to_settle = 16;
};

}  // namespace crosspoint::tb
