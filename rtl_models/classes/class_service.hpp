#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace crosspoint::rtl {

struct class_terms {
    unsigned classes = 1;
    /// Empty for strict priority, where class 0 is the most urgent. Otherwise one for each class.
    std::vector<double> weights{};
};

/// Chooses the class that each of several servers sends next.
///
/// Weighted service is deficit round robin with a cost of one for each cell. A turn adds the
/// class's weight over the least weight to its deficit, and lasts while a whole cell is due and the
/// class has one. Only the fraction of a cell is kept for its next turn.
class class_service {
public:
    /// Throws std::invalid_argument for a count or a weight out of range.
    class_service(const class_terms& terms, std::size_t servers);

    /// One of `eligible`, which has a bit for each class that could send, and is not empty.
    [[nodiscard]] unsigned choose(std::size_t server, unsigned eligible) const {
        if (quanta_.empty()) return std::countr_zero(eligible);
        const unsigned turn = turns_[server];
        if ((eligible >> turn & 1) != 0 && deficits_[server * quanta_.size() + turn] >= one_cell)
            return turn;
        const unsigned later = eligible >> (turn + 1) << (turn + 1);
        return std::countr_zero(later != 0 ? later : eligible);
    }

    /// The server has sent a cell of the class that it chose.
    void commit(std::size_t server, unsigned chosen) {
        if (quanta_.empty()) return;
        std::uint64_t& deficit = deficits_[server * quanta_.size() + chosen];
        if (chosen != turns_[server] || deficit < one_cell)
            deficit = deficit % one_cell + quanta_[chosen];
        deficit -= one_cell;
        turns_[server] = static_cast<std::uint8_t>(chosen);
    }

    /// The greatest weight over the least.
    static constexpr double widest_weights = 1e6;

private:
    static constexpr std::uint64_t one_cell = std::uint64_t{1} << 40;

    std::vector<std::uint64_t> quanta_;
    std::vector<std::uint64_t> deficits_;
    std::vector<std::uint8_t> turns_;
};

}  // namespace crosspoint::rtl
