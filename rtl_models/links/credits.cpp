#include "rtl_models/links/credits.hpp"

#include <stdexcept>

#include "rtl_models/arbiters/shuffle.hpp"

namespace crosspoint::rtl {

credit_counters::credit_counters(std::size_t queues, std::uint32_t credits, unsigned round_trip)
    : available_(queues, static_cast<std::int32_t>(credits)), on_the_way_(round_trip + 1) {
    if (round_trip == 0) throw std::invalid_argument("a round trip takes at least one slot");
}

const traffic::slot_list<std::uint32_t>& credit_counters::next_slot() {
    const auto after = [&](std::size_t slot) {
        return slot + 1 == on_the_way_.size() ? 0 : slot + 1;
    };
    now_ = after(now_);
    on_the_way_[now_].clear();
    const traffic::slot_list<std::uint32_t>& due = on_the_way_[after(now_)];
    for (const std::uint32_t queue : due) ++available_[queue];
    return due;
}

credit_gate::credit_gate(const credit_terms& terms)
    : terms_(terms),
      queue_of_output_(terms.size.outputs),
      counters_(std::size_t{terms.by_input ? terms.size.inputs : 1} * terms.queues * terms.classes,
                terms.credits, terms.round_trip),
      order_stream_(terms.seed, "admission-order", 0) {
    for (unsigned output = 0; output < terms.size.outputs; ++output) {
        queue_of_output_[output] =
            static_cast<std::uint16_t>(output * terms.queues / terms.size.outputs);
    }
}

std::size_t credit_gate::queue_of(cell header) const {
    const std::size_t queue =
        (terms_.by_input ? header.input() * terms_.queues : 0) + queue_of_output_[header.output()];
    return terms_.classes == 1 ? queue : queue * terms_.classes + traffic::class_of(header);
}

void credit_gate::admit(const cell_list& offers, const readiness& ready, cell_list& entered,
                        cell_list& refused) {
    counters_.next_slot();
    turns_.clear();
    for (std::uint32_t index = 0; index < offers.size(); ++index) {
        if (index == 0 || offers[index].input() != offers[index - 1].input())
            turns_.push_back(index);
    }
    if (!terms_.by_input) shuffle(turns_, order_stream_);
    is_taken_.assign(offers.size(), 0);
    for (const std::uint32_t first : turns_) admit_from_one_input(offers, first, ready);
    for (std::uint32_t index = 0; index < offers.size(); ++index)
        (is_taken_[index] != 0 ? entered : refused).push_back(offers[index]);
}

void credit_gate::admit_from_one_input(const cell_list& offers, std::uint32_t first,
                                       const readiness& ready) {
    const cell* taken = nullptr;
    for (std::uint32_t index = first;
         index < offers.size() && offers[index].input() == offers[first].input(); ++index) {
        const cell& offer = offers[index];
        if (taken != nullptr && !traffic::are_copies(*taken, offer)) return;
        const std::size_t queue = queue_of(offer);
        const auto leaving = static_cast<std::int32_t>(ready.takes(offer) ? terms_.channels : 0);
        if (counters_.available(queue) + leaving <= 0) continue;
        counters_.take(queue);
        is_taken_[index] = 1;
        taken = &offer;
    }
}

void credit_gate::give_back(const cell_list& left) {
    for (const cell gone : left) counters_.give_back(queue_of(gone));
}

}  // namespace crosspoint::rtl
