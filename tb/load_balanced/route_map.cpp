#include "tb/load_balanced/route_map.hpp"

#include <algorithm>
#include <numeric>

namespace crosspoint::tb {

stage_map::stage_map(rtl::connection_pattern first_stage)
    : pattern_(std::move(first_stage)),
      rows_(std::make_shared<std::vector<const std::uint16_t*>>(pattern_.period())),
      view_{slot_cycle(pattern_.period()), rows_->data()} {
    for (std::size_t slot = 0; slot < rows_->size(); ++slot)
        (*rows_)[slot] = pattern_.in_slot(slot);
}

route_map::route_map(const rtl::connection_pattern& first_stage,
                     const rtl::connection_pattern& second_stage)
    : ports_(first_stage.ports()),
      stages_(first_stage),
      cycle_(second_stage.period()),
      reads_(cycle_.period() * ports_),
      first_read_(ports_ * ports_ + 1, 0) {
    // A counting sort of all reads by their VOQ.
    const auto for_each_read = [&](const auto& visit) {
        for (unsigned slot = cycle_.period(); slot-- > 0;) {
            const std::uint16_t* const output_of = second_stage.in_slot(slot);
            for (unsigned stage = 0; stage < ports_; ++stage)
                visit(first_read_[output_of[stage] * ports_ + stage], slot);
        }
    };
    for_each_read([](std::uint32_t& count, unsigned /*slot*/) { ++count; });
    std::partial_sum(first_read_.begin(), first_read_.end(), first_read_.begin());
    for_each_read([&](std::uint32_t& end, unsigned slot) {
        reads_[--end] = static_cast<std::uint16_t>(slot);
    });

    for (std::size_t queue = 0; queue + 1 < first_read_.size(); ++queue) {
        unsigned next = reads_[first_read_[queue]] + cycle_.period();
        for (std::uint32_t read = first_read_[queue + 1]; read-- > first_read_[queue];) {
            positions_ = std::max<unsigned>(positions_, next - reads_[read]);
            next = reads_[read];
        }
    }
    // Every VOQ is read, so none is read twice in as many slots as there are ports.
    if (cycle_.period() == ports_) first_read_ = std::vector<std::uint32_t>();
}

unsigned route_map::latest_read(unsigned phase, unsigned queue) const {
    const auto first = reads_.begin() + first_read_[queue];
    const auto last = reads_.begin() + first_read_[queue + 1];
    const auto later = std::upper_bound(first, last, phase);
    return *((later == first ? last : later) - 1);
}

}  // namespace crosspoint::tb
