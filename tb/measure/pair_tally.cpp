#include "tb/measure/pair_tally.hpp"

#include <algorithm>
#include <bit>

namespace crosspoint::tb {
namespace {

constexpr unsigned most_blocks = 64;

}  // namespace

pair_blocks::pair_blocks(unsigned inputs, unsigned outputs)
    : inputs_(inputs),
      outputs_(outputs),
      shift_(std::bit_width((std::max(inputs, outputs) - 1) / most_blocks)),
      columns_(((outputs - 1) >> shift_) + 1) {}

unsigned pair_blocks::pairs_in(unsigned block) const {
    return std::min(side(), inputs_ - first_input(block)) *
           std::min(side(), outputs_ - first_output(block));
}

pair_tally::pair_tally(unsigned inputs, unsigned outputs)
    : blocks_(inputs, outputs), tallies_(blocks_.count()) {}

void pair_tally::clear() {
    std::fill(tallies_.begin(), tallies_.end(), tally{});
}

void pair_tally::report(result& measured) const {
    pair_table& table = measured.pairs.emplace(pair_table{blocks_.side()});
    const auto time = static_cast<double>(measured.run->duration);
    const auto add = [&](const char* name, unsigned row, double value) {
        const metric* whole = find_metric(measured.metrics, name);
        if (whole == nullptr || !whole->simulated) return;
        table.metrics[name].resize(row + 1);
        table.metrics[name][row].push_back(value);
    };
    for (unsigned index = 0; index < tallies_.size(); ++index) {
        const unsigned row = blocks_.first_input(index) / table.block;
        const unsigned pooled = blocks_.pairs_in(index);
        const auto delivered = static_cast<double>(tallies_[index].delivered);
        const auto lost = static_cast<double>(tallies_[index].lost);
        add("throughput", row, delivered / time / pooled);
        add("delay", row, tallies_[index].delay / delivered);
        add("loss", row, lost / (lost + delivered));
    }
}

}  // namespace crosspoint::tb
