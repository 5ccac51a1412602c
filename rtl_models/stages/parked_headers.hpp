#pragma once

#include <crosspoint/rtl_models/signals.hpp>

#include <bit>
#include <cstdint>
#include <optional>
#include <vector>

#include "rtl_models/links/cell_table.hpp"

namespace crosspoint::rtl {

/// The headers of the cells inside a stage's elements, by the slot and the line on which each came.
/// Most cells leave soon, so the latest slots have a place for every line, which needs no search.
/// What is still there when its place comes round again moves to a `cell_table`.
class parked_headers {
public:
    explicit parked_headers(unsigned lines)
        : lines_(lines), recent_(recent_slots * lines), is_parked_(recent_slots, lines) {}

    [[nodiscard]] std::uint64_t slot() const { return slot_; }

    /// For this slot, in which a line has one cell at most.
    void put(unsigned line, cell header) {
        recent_[row_of(slot_) * lines_ + line] = header;
        is_parked_.set(row_of(slot_), line);
    }

    /// Removes the header, if there is one.
    std::optional<cell> take(std::uint64_t stamp, unsigned line) {
        if (slot_ - stamp >= recent_slots) [[unlikely]]
            return older_.take({stamp, line, 0});
        if (!is_parked_.test(row_of(stamp), line)) [[unlikely]]
            return std::nullopt;
        is_parked_.set(row_of(stamp), line, false);
        return recent_[row_of(stamp) * lines_ + line];
    }

    void next_slot() {
        const unsigned row = row_of(++slot_);
        std::uint64_t* const words = is_parked_.words() + row * is_parked_.words_per_row();
        for (unsigned word = 0; 64 * word < lines_; ++word) {
            for (; words[word] != 0; words[word] &= words[word] - 1) {
                const auto line = 64 * word + static_cast<unsigned>(std::countr_zero(words[word]));
                older_.put({slot_ - recent_slots, line, 0}, recent_[row * lines_ + line]);
            }
        }
    }

private:
    static constexpr unsigned recent_slots = 64;
    static unsigned row_of(std::uint64_t slot) { return slot % recent_slots; }

    unsigned lines_;
    std::uint64_t slot_ = 0;
    std::vector<cell> recent_;
    bit_matrix is_parked_;
    cell_table<cell> older_;
};

}  // namespace crosspoint::rtl
