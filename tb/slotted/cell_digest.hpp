#pragma once

#include <crosspoint/traffic/cell.hpp>

#include <cstdint>

namespace crosspoint::tb {

/// The `digest` of a slotted run: the sum of a hash of every departure and every drop.
class cell_digest {
public:
    cell_digest();

    void add(std::uint64_t slot, const traffic::cell_list& departures,
             const traffic::cell_list& drops);
    [[nodiscard]] std::uint64_t value() const { return value_; }

private:
    std::uint64_t (*hash_all_)(std::uint64_t when, const traffic::cell_list& cells);
    std::uint64_t value_ = 0;
};

}  // namespace crosspoint::tb
