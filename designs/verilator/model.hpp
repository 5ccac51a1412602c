#pragma once

#include <bit>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "designs/verilator/build.hpp"
#include "designs/verilator/watchdog.hpp"

namespace crosspoint::designs {

/// One bit of a port.
struct pin {
    pin(std::size_t port_index, std::size_t offset)
        : port(static_cast<std::uint32_t>(port_index)),
          byte(static_cast<std::uint32_t>(offset / 8)),
          mask(static_cast<std::uint8_t>(1U << offset % 8)) {}
    auto operator<=>(const pin&) const = default;  // NOLINT(modernize-use-nullptr)
    /// In the memory of its port, in bits.
    [[nodiscard]] std::size_t offset() const {
        return std::size_t{byte} * 8 + std::countr_zero(mask);
    }

    std::uint32_t port;
    std::uint32_t byte;
    std::uint8_t mask;
};

/// Pins that are neighbours both in a wire and in one byte of a port, and so move at once.
struct pin_run {
    pin pins;  ///< With a bit of the mask for each.
    std::uint8_t shift;
    std::size_t first;  ///< The lowest one's place in the wire. A run lies within 64 such places.
};

std::vector<pin_run> runs_of(const std::vector<pin>& pins);

/// One running instance of a compiled design, with all inputs low.
class model {
public:
    model(const compiled_design& design, power_up_state state, std::uint64_t seed);

    [[nodiscard]] bool get(pin at) const { return (*byte(at) & at.mask) != 0; }
    void set(pin at, bool high) {
        *byte(at) = static_cast<std::uint8_t>((*byte(at) & ~at.mask) | (high ? at.mask : 0));
    }

    /// The same for the run's bits of `word`, which stands for the 64 places around it.
    [[nodiscard]] std::uint64_t get(const pin_run& run, bool inverted) const {
        const std::uint64_t bits = (*byte(run.pins) ^ (inverted ? ~0U : 0U)) & run.pins.mask;
        return bits >> run.shift << run.first % 64;
    }
    void set(const pin_run& run, std::uint64_t word) {
        std::uint8_t& held = *byte(run.pins);
        const std::uint64_t bits = word >> run.first % 64 << run.shift;
        held = static_cast<std::uint8_t>((held & ~run.pins.mask) | (bits & run.pins.mask));
    }

    /// Lets the inputs take effect. Returns null, or why the design cannot go on.
    [[nodiscard]] const char* evaluate() { return watched_call(evaluate_, instance_.get()); }

private:
    [[nodiscard]] std::uint8_t* byte(pin at) const {
        return static_cast<std::uint8_t*>(ports_[at.port]) + at.byte;
    }

    std::vector<void*> ports_;
    std::unique_ptr<void, void (*)(void*)> instance_;
    const char* (*evaluate_)(void*);
};

}  // namespace crosspoint::designs
