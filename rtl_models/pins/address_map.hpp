#pragma once

#include <crosspoint/rtl_models/tlm_switch.hpp>

#include <cstdint>
#include <map>

namespace crosspoint::rtl {

/// Regions that do not overlap.
class address_map {
public:
    /// False, and nothing is added, if it overlaps one that is there.
    bool add(const address_region& region) {
        const auto next = by_last_.lower_bound(region.base);
        if (next != by_last_.end() && next->second.base <= last_of(region)) return false;
        by_last_.emplace(last_of(region), region);
        return true;
    }

    /// The region that holds all of `bytes` from `address` on, or null.
    [[nodiscard]] const address_region* find(std::uint64_t address, std::uint64_t bytes) const {
        const auto found = by_last_.lower_bound(address);
        if (found == by_last_.end() || found->second.base > address) return nullptr;
        return bytes == 0 || bytes - 1 <= found->first - address ? &found->second : nullptr;
    }

private:
    static std::uint64_t last_of(const address_region& region) {
        return region.base + (region.size - 1);
    }

    std::map<std::uint64_t, address_region> by_last_;
};

}  // namespace crosspoint::rtl
