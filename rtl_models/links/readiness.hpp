#pragma once

#include <crosspoint/rtl_models/signals.hpp>

#include <cstdint>
#include <ostream>
#include <vector>

#include "traffic/cell_class.hpp"

namespace crosspoint::rtl {

/// Which sinks take a cell in this slot, by output and class. All do until one is stalled. The
/// channels of one output are ready together.
class readiness {
public:
    /// Makes every sink ready.
    void clear() { stalled_.clear(); }
    void stall(unsigned output) { classes_at(output) = every_class; }
    void stall(unsigned output, unsigned of_class) { classes_at(output) |= 1U << of_class; }

    [[nodiscard]] bool all() const { return stalled_.empty(); }
    [[nodiscard]] bool takes(unsigned output, unsigned of_class = 0) const {
        return output >= stalled_.size() || (stalled_[output] >> of_class & 1) == 0;
    }
    [[nodiscard]] bool takes(cell leaving) const {
        return takes(leaving.output(), traffic::class_of(leaving));
    }

    friend bool operator==(const readiness&, const readiness&) = default;
    friend std::ostream& operator<<(std::ostream& out, const readiness& value) {
        for (const unsigned classes : value.stalled_) out << classes << ' ';
        return out;
    }

private:
    static constexpr std::uint8_t every_class = 0xff;

    std::uint8_t& classes_at(unsigned output) {
        while (output >= stalled_.size()) stalled_.push_back(0);
        return stalled_[output];
    }

    std::vector<std::uint8_t> stalled_;  // A bit for each class, up to the last stalled output.
};

}  // namespace crosspoint::rtl
