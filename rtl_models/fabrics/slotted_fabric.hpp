#pragma once

#include <crosspoint/rtl_models/signals.hpp>

#include <cstdint>
#include <memory>

namespace crosspoint::rtl {

/// A whole switch for the fast engine: the blocks of its modules, called in their order.
class slotted_fabric {
public:
    virtual ~slotted_fabric() = default;

    /// One slot. Appends to `departures` and `drops`.
    virtual void step(const cell_list& arrivals, cell_list& departures, cell_list& drops) = 0;

    [[nodiscard]] virtual inventory held() const = 0;

    /// A copy with the same cells and priorities, whose random future depends on `salt`.
    [[nodiscard]] virtual std::unique_ptr<slotted_fabric> branch(std::uint64_t salt) const = 0;
};

}  // namespace crosspoint::rtl
