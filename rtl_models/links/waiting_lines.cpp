#include "rtl_models/links/waiting_lines.hpp"

#include <bit>
#include <utility>

#include "traffic/cell_class.hpp"

namespace crosspoint::rtl {

waiting_lines::waiting_lines(unsigned inputs, unsigned classes)
    : classes_(classes),
      lines_(std::size_t{inputs} * classes),
      occupied_((lines_.size() + 63) / 64),
      first_offer_(lines_.size()) {}

inline std::size_t waiting_lines::line_of(cell header) const {
    return classes_ == 1 ? header.input() : header.input() * classes_ + traffic::class_of(header);
}

void waiting_lines::join(const cell_list& arrivals) {
    for (const cell arrived : arrivals) {
        const std::size_t line = line_of(arrived);
        lines_[line].push(arrived);
        occupied_[line / 64] |= std::uint64_t{1} << line % 64;
    }
    size_ += arrivals.size();
}

const cell_list& waiting_lines::offer(std::uint64_t slot) {
    offers_.clear();
    for (std::size_t word = 0; word < occupied_.size(); ++word) {
        for (std::uint64_t rest = occupied_[word]; rest != 0; rest &= rest - 1) {
            const std::size_t line = 64 * word + std::countr_zero(rest);
            const ring<cell>& waiting = lines_[line];
            first_offer_[line] = offers_.size();
            std::uint32_t copy = 0;
            do {
                offers_.push_back(traffic::restamped(waiting[copy++], slot));
            } while (traffic::are_copies(waiting[copy], waiting[0]) && copy < waiting.size());
        }
    }
    return offers_;
}

void waiting_lines::mark_refused(const cell_list& refused) {
    is_refused_.assign(offers_.size(), 0);
    for (const cell back : refused) {
        const std::size_t line = line_of(back);
        for (std::uint32_t index = first_offer_.at(line);
             index < offers_.size() && line_of(offers_[index]) == line; ++index)
            if (offers_[index] == back) is_refused_[index] = 1;
    }
}

void waiting_lines::settle(const cell_list& refused, cell_list& entered, cell_list& originals) {
    const bool has_refusals = !refused.empty();
    if (has_refusals) mark_refused(refused);
    cell* const first_entered = entered.open(offers_.size());
    cell* const first_original = originals.open(offers_.size());
    std::uint32_t taken = 0;
    std::uint32_t kept = 0;  // Copies at the head of this line that were refused.
    for (std::uint32_t index = 0, offers = offers_.size(); index < offers; ++index) {
        const std::size_t line = line_of(offers_[index]);
        ring<cell>& waiting = lines_[line];
        if (has_refusals) {
            kept = index == first_offer_[line] ? 0 : kept;
            if (is_refused_[index] != 0) {
                ++kept;
                continue;
            }
            for (std::uint32_t place = kept; place > 0; --place)
                std::swap(waiting[place], waiting[place - 1]);
        }
        first_entered[taken] = offers_[index];
        first_original[taken++] = waiting.pop();
        occupied_[line / 64] ^= std::uint64_t{waiting.empty()} << line % 64;
    }
    entered.close(first_entered + taken);
    originals.close(first_original + taken);
    size_ -= taken;
}

inventory waiting_lines::held() const {
    inventory total;
    for (const ring<cell>& line : lines_) {
        for (std::uint32_t place = 0; place < line.size(); ++place)
            total = total + inventory{1, line[place].arrival_slot()};
    }
    return total;
}

}  // namespace crosspoint::rtl
