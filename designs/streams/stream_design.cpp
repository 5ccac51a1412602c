#include "designs/streams/stream_design.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <stdexcept>
#include <utility>

#include "designs/devices/clocked_model.hpp"

namespace crosspoint::designs {
namespace {

class stream_connector {
public:
    stream_connector(const switch_file& file, const std::vector<port>& ports)
        : file_(file), finder_(file.rtl, ports) {}

    stream_wires connect() {
        const stream_signals& signals = file_.signals;
        stream_wires wires;
        wires.in_valid = flags(signals.in_valid, direction::input, side::inputs);
        wires.in_ready = flags(signals.in_ready, direction::output, side::inputs);
        wires.in_last = flags(signals.in_last, direction::input, side::inputs);
        wires.out_valid = flags(signals.out_valid, direction::output, side::outputs);
        wires.out_ready = flags(signals.out_ready, direction::input, side::outputs);
        wires.out_last = flags(signals.out_last, direction::output, side::outputs);
        wires.in_data = words(signals.in_data, direction::input, side::inputs);
        wires.out_data = words(signals.out_data, direction::output, side::outputs);
        wires.in_destination = words(signals.in_destination, direction::input, side::inputs);
        if (bits_of(wires.in_data) != bits_of(wires.out_data)) {
            refuse(signals.out_data,
                   fmt::format("has {} bits for each output, but `in-data` has {} for each input",
                               bits_of(wires.out_data), bits_of(wires.in_data)));
        }
        const std::uint64_t highest =
            *std::max_element(file_.destinations.begin(), file_.destinations.end());
        if (signals.in_destination.present() &&
            bits_of(wires.in_destination) < std::bit_width(highest)) {
            refuse(signals.in_destination,
                   fmt::format("has {} bits for each input, which cannot hold {}",
                               bits_of(wires.in_destination), highest));
        }
        static_cast<module_wires&>(wires) = finder_.finish();
        return wires;
    }

    static std::size_t bits_of(const std::vector<wire>& words) {
        return words.empty() ? 0 : words.front().pins.size();
    }

private:
    enum class side { inputs, outputs };

    [[noreturn]] static void refuse(const signal_spec& signal, const std::string& problem) {
        throw error_at(signal.origin,
                       fmt::format("`{}` {}", fmt::join(signal.ports, ", "), problem));
    }

    [[nodiscard]] unsigned ports_at(side where) const {
        return where == side::inputs ? file_.terms.inputs : file_.terms.outputs;
    }

    wire flags(const signal_spec& signal, direction way, side where) {
        wire found = finder_.bits(signal, way);
        if (signal.present() && found.pins.size() != ports_at(where)) {
            refuse(signal,
                   fmt::format("has {} bits, and with {} = {} it needs as many", found.pins.size(),
                               where == side::inputs ? "ports" : "outputs", ports_at(where)));
        }
        orient(signal, where == side::outputs, found.pins);
        found.runs = runs_of(found.pins);
        return found;
    }

    std::vector<wire> words(const signal_spec& signal, direction way, side where) {
        std::vector<wire> found = finder_.words(signal, way, ports_at(where));
        orient(signal, where == side::outputs, found);
        return found;
    }

    const switch_file& file_;
    pin_finder finder_;
};

class rtl_stream_device final : public stream_device {
public:
    rtl_stream_device(std::shared_ptr<const stream_design> design, std::uint64_t seed)
        : design_(std::move(design)),
          terms_(design_->file.terms),
          wires_(design_->wires),
          model_(design_->file.rtl, design_->compiled, wires_, seed),
          flags_((std::max(terms_.inputs, terms_.outputs) + 63) / 64),
          word_((terms_.data_bits + 63) / 64),
          destination_(stream_connector::bits_of(wires_.in_destination) / 64 + 1) {}

    void power_up() override {
        model_.power_up();
        driven_.clear();
        reset();
    }

    unsigned reset() override {
        model_.drive(wires_.in_valid, false);
        model_.drive(wires_.out_ready, false);
        model_.reset();
        return design_->file.rtl.reset_cycles;
    }

    void cycle(stream_ports& ports) override {
        drive(ports);
        model_.lower_clock();
        read(ports);
        model_.raise_clock();
        if (!terms_.has_out_valid) complete_direct_switch(terms_, ports);
    }

    void record(std::ostream* out) override { model_.record(out); }

private:
    /// Each 64 bits of wide data differ, so that swapped lanes show.
    static std::uint64_t piece_of(std::uint64_t data, std::size_t piece) {
        return std::rotl(data, static_cast<int>(13 * piece % 64));
    }

    template <class Flag>
    void drive_flags(const wire& to, const Flag& flag) {
        std::fill(flags_.begin(), flags_.end(), 0);
        for (std::size_t port = 0; port < to.pins.size(); ++port) {
            flags_[port / 64] |= std::uint64_t{flag(port)} << port % 64;
        }
        model_.drive(to, flags_);
    }

    void drive(const stream_ports& ports) {
        drive_flags(wires_.in_valid, [&](std::size_t input) { return ports.sources[input].valid; });
        drive_flags(wires_.in_last, [&](std::size_t input) { return ports.sources[input].last; });
        drive_flags(wires_.out_ready,
                    [&](std::size_t output) { return ports.sink_ready[output] != 0; });
        for (std::size_t input = 0; input < terms_.inputs; ++input) {
            const source_pins& pins = ports.sources[input];
            if (!word_.empty() && (driven_.empty() || driven_[input].data != pins.data)) {
                for (std::size_t k = 0; k < word_.size(); ++k) word_[k] = piece_of(pins.data, k);
                model_.drive(wires_.in_data[input], word_);
            }
            if (wires_.in_destination.empty()) continue;
            destination_.front() = design_->file.destinations[pins.output];
            model_.drive(wires_.in_destination[input], destination_);
        }
        driven_ = ports.sources;
    }

    void read(stream_ports& ports) {
        for (std::size_t input = 0; input < terms_.inputs; ++input) {
            ports.source_ready[input] = model_.is_active(wires_.in_ready, input) ? 1 : 0;
        }
        for (std::size_t output = 0; output < terms_.outputs; ++output) {
            sink_pins& pins = ports.sinks[output] = {};
            pins.valid = !terms_.has_out_valid || model_.is_active(wires_.out_valid, output);
            if (!pins.valid) continue;
            if (terms_.has_out_last) pins.last = model_.is_active(wires_.out_last, output);
            if (!word_.empty()) read_word(wires_.out_data[output], pins);
        }
    }

    void read_word(const wire& from, sink_pins& into) {
        model_.read(from, word_);
        into.data = word_.front();
        for (std::size_t k = 1; k < word_.size(); ++k) {
            const std::size_t unused = 64 * (k + 1) - std::min(64 * (k + 1), from.pins.size());
            const std::uint64_t wrong = (word_[k] ^ piece_of(into.data, k)) << unused;
            if (wrong != 0) into.damage = (into.damage * 31 + (wrong ^ wrong >> 32) * k) << 1 | 1;
        }
    }

    std::shared_ptr<const stream_design> design_;
    const switch_terms& terms_;
    const stream_wires& wires_;
    clocked_model model_;
    /// Bits on their way to or from the pins.
    std::vector<std::uint64_t> flags_, word_, destination_;
    std::vector<source_pins> driven_;  ///< Empty after power-up.
};

}  // namespace

stream_design::stream_design(switch_file described)
    : file(std::move(described)),
      compiled(compile_design(file.rtl.sources)),
      wires(stream_connector{file, compiled.ports}.connect()) {
    file.terms.data_bits = static_cast<unsigned>(stream_connector::bits_of(wires.in_data));
}

std::unique_ptr<stream_device> make_stream_device(std::shared_ptr<const stream_design> design,
                                                  std::uint64_t seed) {
    return std::make_unique<rtl_stream_device>(std::move(design), seed);
}

}  // namespace crosspoint::designs
