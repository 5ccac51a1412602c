#include <crosspoint/rtl_models/load_balanced.hpp>

#include <algorithm>
#include <ostream>
#include <stdexcept>

namespace crosspoint::rtl {

connection_pattern::connection_pattern(const std::vector<std::vector<unsigned>>& slots) {
    if (slots.empty() || slots[0].empty() || slots[0].size() > traffic::max_ports) {
        throw std::invalid_argument("a connection pattern needs a slot, and 1 to 1024 ports");
    }
    ports_ = static_cast<unsigned>(slots[0].size());
    while (slots.size() % length_ != 0 ||
           !std::equal(slots.begin() + static_cast<long>(length_), slots.end(), slots.begin())) {
        ++length_;
    }
    std::vector<std::uint16_t> table;
    for (std::size_t slot = 0; slot < length_; ++slot) {
        std::vector<bool> reached(ports_, false);
        for (const unsigned port : slots[slot]) {
            if (port < ports_) reached[port] = true;
            table.push_back(static_cast<std::uint16_t>(port));
        }
        if (slots[slot].size() != ports_ || std::count(reached.begin(), reached.end(), false) > 0) {
            throw std::invalid_argument("slot " + std::to_string(slot) +
                                        " of a connection pattern is no permutation");
        }
    }
    table_ = std::make_shared<const std::vector<std::uint16_t>>(std::move(table));
}

connection_pattern connection_pattern::rotating() const {
    connection_pattern rotated = *this;
    rotated.rotates_ = true;
    return rotated;
}

std::ostream& operator<<(std::ostream& out, linked_cell value) {
    return out << value.header << " at port " << value.port;
}

std::ostream& operator<<(std::ostream& out, cell_run value) {
    return out << value.cells << " cells from " << value.first;
}

std::ostream& operator<<(std::ostream& out, const reassembly_events& value) {
    return out << "delivered " << value.delivered << ", discarded " << value.discarded;
}

}  // namespace crosspoint::rtl
