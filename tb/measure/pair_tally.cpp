#include "tb/measure/pair_tally.hpp"

#include <algorithm>
#include <bit>

namespace crosspoint::tb {
namespace {

constexpr unsigned most_blocks = 64;

unsigned blocks_of(unsigned ports, unsigned shift) {
    return ((ports - 1) >> shift) + 1;
}

}  // namespace

pair_tally::pair_tally(unsigned inputs, unsigned outputs)
    : inputs_(inputs),
      outputs_(outputs),
      shift_(std::bit_width((std::max(inputs, outputs) - 1) / most_blocks)),
      columns_(blocks_of(outputs, shift_)),
      tallies_(blocks_of(inputs, shift_) * columns_) {}

void pair_tally::clear() {
    std::fill(tallies_.begin(), tallies_.end(), tally{});
}

void pair_tally::report(result& measured) const {
    pair_table& table = measured.pairs.emplace(pair_table{1U << shift_});
    const auto time = static_cast<double>(measured.run->duration);
    const auto add = [&](const char* name, unsigned row, double value) {
        const metric* whole = find_metric(measured.metrics, name);
        if (whole == nullptr || !whole->simulated) return;
        table.metrics[name].resize(row + 1);
        table.metrics[name][row].push_back(value);
    };
    for (unsigned index = 0; index < tallies_.size(); ++index) {
        const unsigned row = index / columns_;
        const unsigned pooled = std::min(table.block, inputs_ - row * table.block) *
                                std::min(table.block, outputs_ - index % columns_ * table.block);
        const auto delivered = static_cast<double>(tallies_[index].delivered);
        const auto lost = static_cast<double>(tallies_[index].lost);
        add("throughput", row, delivered / time / pooled);
        add("delay", row, tallies_[index].delay / delivered);
        add("loss", row, lost / (lost + delivered));
    }
}

}  // namespace crosspoint::tb
