#include "designs/verilator/model.hpp"

#include <bit>
#include <cstring>

namespace crosspoint::designs {

static_assert(std::endian::native == std::endian::little, "pins are addressed by byte");

std::vector<pin_run> runs_of(const std::vector<pin>& pins) {
    std::vector<pin_run> runs;
    for (std::size_t place = 0; place < pins.size(); ++place) {
        const pin next = pins[place];
        if (place % 64 != 0 && next.port == pins[place - 1].port &&
            next.byte == pins[place - 1].byte && next.mask == 2 * pins[place - 1].mask) {
            runs.back().pins.mask |= next.mask;
        } else {
            runs.push_back({next, static_cast<std::uint8_t>(std::countr_zero(next.mask)), place});
        }
    }
    return runs;
}

model::model(const compiled_design& design, power_up_state state, std::uint64_t seed)
    : ports_(design.ports.size()),
      instance_(nullptr, design.library.function<void(void*)>("crosspoint_destroy")),
      evaluate_(design.library.function<const char*(void*)>("crosspoint_evaluate")) {
    watch_code_of(reinterpret_cast<const void*>(evaluate_));
    const int nonzero_seed = static_cast<int>(seed % 0x7ffffffe) + 1;  // Zero asks for any seed.
    auto* create = design.library.function<void*(int, int, void**)>("crosspoint_create");
    instance_.reset(create(static_cast<int>(state), nonzero_seed, ports_.data()));
    for (std::size_t i = 0; i < ports_.size(); ++i) {
        const port& each = design.ports[i];
        if (!each.is_input) continue;
        std::memset(ports_[i], 0, each.offset_by_significance(each.width() - 1) / 8 + 1);
    }
}

}  // namespace crosspoint::designs
