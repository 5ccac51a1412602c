#pragma once

#include <crosspoint/rtl_models/signals.hpp>

#include <algorithm>
#include <cstdint>
#include <utility>

#include "rtl_models/bits/rows.hpp"
#include "rtl_models/queues/cell_queues.hpp"

namespace crosspoint::rtl {

/// Keeps the lengths and ages in a request matrix true, from a start with empty queues. It looks
/// into only those queues that a cell has joined or left.
class queue_gauge {
public:
    void note_release(const matching& chosen) { released_.append(chosen); }

    /// Once `arrivals` are in `storage`, whose queues `queue_of(input, output)` numbers.
    template <class QueueOf>
    void update(request_matrix& requests, const cell_queues& storage, const cell_list& arrivals,
                QueueOf queue_of) {
        advance_to(arrivals.empty() ? slot_ + 1 : arrivals[0].arrival_slot(), requests);
        const auto measure = [&](unsigned input, unsigned output) {
            queue_state* const row = &requests.queues[input * requests.by_input.columns()];
            const unsigned queue = queue_of(input, output);
            row[output] = {};
            if (storage.size(queue) == 0) return;
            const cell head = storage.front(queue);
            row[head.output()] = {storage.size(queue), capped(slot_ - head.arrival_slot())};
        };
        for (const connection made : released_) measure(made.input, made.output);
        for (const cell arrival : arrivals) measure(arrival.input(), arrival.output());
        released_.clear();
    }

private:
    static std::uint32_t capped(std::uint64_t age) {
        return static_cast<std::uint32_t>(std::min<std::uint64_t>(age, ~std::uint32_t{0}));
    }

    // Under speedup `slot` may lie behind, and the step then wraps around to a subtraction.
    void advance_to(std::uint64_t slot, request_matrix& requests) {
        const std::uint64_t step = slot - std::exchange(slot_, slot);
        queue_state* const queues = requests.queues.data();
        for_each_request(requests, [&](unsigned /*input*/, unsigned /*output*/, unsigned index) {
            queues[index].age = capped(queues[index].age + step);
        });
    }

    matching released_;
    std::uint64_t slot_ = 0;
};

}  // namespace crosspoint::rtl
