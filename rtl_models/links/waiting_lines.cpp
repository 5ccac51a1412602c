#include "rtl_models/links/waiting_lines.hpp"

#include "traffic/cell_class.hpp"

namespace crosspoint::rtl {

waiting_lines::waiting_lines(unsigned inputs, unsigned classes)
    : classes_(classes), lines_(std::size_t{inputs} * classes), first_offer_(lines_.size() + 1) {}

std::size_t waiting_lines::line_of(cell header) const {
    return classes_ == 1 ? header.input() : header.input() * classes_ + traffic::class_of(header);
}

void waiting_lines::join(const cell_list& arrivals) {
    for (const cell arrived : arrivals) lines_[line_of(arrived)].push_back(arrived);
    size_ += arrivals.size();
}

const cell_list& waiting_lines::offer(std::uint64_t slot) {
    offers_.clear();
    for (std::size_t line = 0; line < lines_.size(); ++line) {
        for (const cell copy : lines_[line]) {
            if (!traffic::are_copies(copy, lines_[line].front())) break;
            offers_.push_back(traffic::restamped(copy, slot));
        }
        first_offer_[line + 1] = offers_.size();
    }
    return offers_;
}

void waiting_lines::settle(const cell_list& refused, cell_list& entered, cell_list& originals) {
    is_refused_.assign(offers_.size(), 0);
    for (const cell back : refused) {
        const std::size_t line = line_of(back);
        for (std::uint32_t index = first_offer_.at(line); index < first_offer_.at(line + 1);
             ++index)
            if (offers_[index] == back) is_refused_[index] = 1;
    }
    for (std::size_t line = 0; line < lines_.size(); ++line) {
        std::deque<cell>& waiting = lines_[line];
        std::uint32_t kept = 0;
        for (std::uint32_t index = first_offer_[line]; index < first_offer_[line + 1]; ++index) {
            if (is_refused_[index] != 0) {
                ++kept;
                continue;
            }
            entered.push_back(offers_[index]);
            originals.push_back(waiting[kept]);
            for (std::uint32_t place = kept; place > 0; --place)
                waiting[place] = waiting[place - 1];
            waiting.pop_front();
            --size_;
        }
    }
}

inventory waiting_lines::held() const {
    inventory total;
    for (const std::deque<cell>& line : lines_) {
        for (const cell waiting : line) total = total + inventory{1, waiting.arrival_slot()};
    }
    return total;
}

}  // namespace crosspoint::rtl
