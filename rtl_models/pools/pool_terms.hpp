#pragma once

#include <crosspoint/rtl_models/signals.hpp>

#include <cstdint>
#include <limits>

namespace crosspoint::rtl {

enum class sharing { complete, dynamic, push_out };

/// How queues share a pool. It counts the cells that wait at the end of a slot.
struct pool_terms {
    buffer_size cells{};
    sharing policy = sharing::complete;
    double alpha = 1;  ///< Under `dynamic`, a queue grows only below this times the free cells.
    buffer_size queue_limit{};

    /// The pool's size and a queue's limit, as numbers that no count reaches if there is none.
    [[nodiscard]] std::int64_t capacity() const { return cells ? *cells : endless; }
    [[nodiscard]] std::int64_t limit() const { return queue_limit ? *queue_limit : endless; }

private:
    static constexpr std::int64_t endless = std::numeric_limits<std::int64_t>::max() / 2;
};

}  // namespace crosspoint::rtl
