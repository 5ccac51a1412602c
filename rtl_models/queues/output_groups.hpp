#pragma once

#include <crosspoint/rtl_models/signals.hpp>
#include <crosspoint/traffic/random_stream.hpp>

#include <cstdint>
#include <vector>

#include "rtl_models/links/readiness.hpp"
#include "rtl_models/queues/cell_queues.hpp"

namespace crosspoint::rtl {

/// Output buffers. Each group sends up to `channels` cells a slot, oldest on its first channel, and
/// keeps up to `buffer` more: Q' = min((Q + A - c)+, B). Cells that arrive together queue in random
/// order, so that no input is favoured, but those of one input keep theirs.
///
/// A group whose sink is not ready sends nothing, and still keeps only `buffer` cells.
///
/// A slot: any `heed` and `admit` at its start, then `read` (pure), then `release` at its end.
class output_groups {
public:
    output_groups(unsigned groups, unsigned channels, buffer_size buffer, std::uint64_t seed);

    /// Takes note of the sinks that are ready in this slot.
    void heed(const readiness& ready) {
        if (!ready.all() || !ready_.all()) ready_ = ready;
    }
    /// Queues each arrival, or appends it to `dropped` if it could neither leave nor wait.
    void admit(const cell_list& arrivals, cell_list& dropped);

    /// Appends the cells in transmission, by group and then by channel.
    void read(cell_list& sent) const;
    /// Appends the same cells as `read`, and removes them.
    void release(cell_list& sent);

    void branch(std::uint64_t salt) { order_stream_.branch(salt); }
    /// Of a group, with the cells in transmission.
    [[nodiscard]] std::uint64_t capacity() const { return capacity_; }
    [[nodiscard]] const cell_queues& storage() const { return storage_; }

private:
    [[nodiscard]] std::uint32_t channels_of(unsigned group) const {
        return ready_.takes(group) ? channels_ : 0;
    }

    std::uint32_t channels_;
    std::uint64_t capacity_;
    cell_queues storage_;
    traffic::random_stream order_stream_;
    readiness ready_;
    cell_list turns_;
    std::vector<std::uint32_t> following_;
    std::vector<std::uint32_t> next_of_input_ = std::vector<std::uint32_t>(traffic::max_ports);
};

}  // namespace crosspoint::rtl
