#pragma once

#include <crosspoint/rtl_models/signals.hpp>

#include <cstdint>
#include <vector>

#include "rtl_models/links/ring.hpp"

namespace crosspoint::rtl {

/// The senders' side of a switch that can refuse. Cells wait in order, in a line for each input
/// and class, and the head of each line is offered in every slot until the switch takes it.
///
/// A slot: `join`, `offer`, and then `settle` with the switch's answer.
class waiting_lines {
public:
    explicit waiting_lines(unsigned inputs, unsigned classes = 1);

    void join(const cell_list& arrivals);

    /// The heads, stamped with `slot`, by input and then most urgent first.
    const cell_list& offer(std::uint64_t slot);

    /// Removes the offers that are not in `refused`, which may have any order. Appends them to
    /// `entered` as they were offered, and to `originals` as they joined.
    void settle(const cell_list& refused, cell_list& entered, cell_list& originals);

    [[nodiscard]] inventory held() const;
    [[nodiscard]] std::uint64_t size() const { return size_; }

private:
    [[nodiscard]] std::size_t line_of(cell header) const;
    void mark_refused(const cell_list& refused);

    unsigned classes_;
    std::vector<ring<cell>> lines_;
    std::vector<std::uint64_t> occupied_;  // A bit for each line.
    std::uint64_t size_ = 0;
    cell_list offers_;
    std::vector<std::uint32_t> first_offer_;  // By line, for those that offer.
    std::vector<std::uint8_t> is_refused_;
};

}  // namespace crosspoint::rtl
