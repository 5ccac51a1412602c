#pragma once

#include <iosfwd>
#include <optional>
#include <span>

#include "designs/devices/pin_finder.hpp"
#include "designs/devices/vcd.hpp"

namespace crosspoint::designs {

/// A running design with its clock, reset and ties, whatever its other pins mean.
///
/// A cycle is: drive the inputs, `lower_clock`, read the outputs, `raise_clock`. Inputs that answer
/// an output within the cycle are followed by `evaluate`. All three throw std::invalid_argument if
/// the design hangs or stops. The arguments of the constructor must outlive the object.
class clocked_model {
public:
    clocked_model(const rtl_module& rtl, const compiled_design& compiled, const module_wires& wires,
                  std::uint64_t seed);

    /// A new instance, with every input low but for the ties. Drive the inputs to their idle
    /// levels, and then call `reset`.
    void power_up();
    /// Holds the reset for `reset_cycles` cycles.
    void reset();

    /// All pins alike. These four mind the wire's polarity.
    void drive(const wire& to, bool active) {
        for (const pin at : to.pins) model_->set(at, active != to.active_low);
    }
    [[nodiscard]] bool is_active(const wire& from, std::size_t bit = 0) const {
        return model_->get(from.pins[bit]) != from.active_low;
    }
    /// Pin k is bit k % 64 of word k / 64. There must be a word for every pin.
    void drive(const wire& to, std::span<const std::uint64_t> words) {
        const std::uint64_t inversion = to.active_low ? ~std::uint64_t{0} : 0;
        for (const pin_run& run : to.runs) model_->set(run, words[run.first / 64] ^ inversion);
    }
    void read(const wire& from, std::span<std::uint64_t> words) const {
        for (std::uint64_t& word : words) word = 0;
        for (const pin_run& run : from.runs) {
            words[run.first / 64] |= model_->get(run, from.active_low);
        }
    }
    /// For a wire of up to 64 pins.
    void drive_number(const wire& to, std::uint64_t value) { drive(to, {&value, 1}); }
    [[nodiscard]] std::uint64_t read_number(const wire& from) const {
        std::uint64_t value = 0;
        read(from, {&value, 1});
        return value;
    }

    void evaluate();
    void lower_clock();
    void raise_clock();
    /// Cycle 0 is the first after the first reset.
    [[nodiscard]] std::int64_t cycle() const { return cycle_; }

    /// Writes a VCD of all that follows to `out`, until called with null.
    void record(std::ostream* out);

private:
    void sample();

    const rtl_module& rtl_;
    const compiled_design& compiled_;
    const module_wires& wires_;
    std::uint64_t seed_;
    std::optional<model> model_;
    std::int64_t cycle_ = 0;
    std::optional<vcd_writer> vcd_;
};

}  // namespace crosspoint::designs
