#include "designs/devices/wiring.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "support/text/unicode.hpp"

namespace crosspoint::designs {
namespace {

enum class direction { output, input };

class connector {
public:
    connector(const std::string& top, const contract& terms, const std::vector<port>& ports)
        : top_(top), terms_(terms), ports_(ports), driven_(ports.size()) {}

    /// All bits of the signal, by declared index.
    wire any_width(const signal_spec& signal, direction way) {
        wire result{.pins = {}, .active_low = signal.active_low};
        for (const std::string& name : signal.ports) {
            const std::size_t index = claim(signal.origin, name, way);
            for (std::size_t bit = 0; bit < ports_[index].width(); ++bit) {
                result.pins.emplace_back(index, ports_[index].offset_by_index(bit));
            }
        }
        return result;
    }

    wire single(const signal_spec& signal) {
        wire result = any_width(signal, direction::input);
        if (result.pins.size() > signal.ports.size()) throw wrong_width(signal, result, "1");
        return result;
    }

    wire by_requester(const signal_spec& signal, direction way, bool may_be_single = false) {
        wire declared = any_width(signal, way);
        if (!signal.present() || (may_be_single && declared.pins.size() == 1)) return declared;
        if (declared.pins.size() != terms_.requesters()) {
            throw wrong_width(
                signal, declared,
                fmt::format("{}{}", may_be_single ? "1 or " : "", terms_.requesters()));
        }
        wire result{.pins = {}, .active_low = signal.active_low};
        for (std::size_t input = 0; input < terms_.inputs; ++input) {
            for (std::size_t output = 0; output < terms_.outputs; ++output) {
                const std::size_t i = signal.reverse_inputs ? terms_.inputs - 1 - input : input;
                const std::size_t j = signal.reverse_outputs ? terms_.outputs - 1 - output : output;
                result.pins.push_back(declared.pins[signal.transposed ? j * terms_.inputs + i
                                                                      : i * terms_.outputs + j]);
            }
        }
        result.runs = runs_of(result.pins);
        return result;
    }

    index_wires index(const signal_spec& signal) {
        index_wires result;
        if (!signal.present()) return result;
        result.per_output = !terms_.is_scheduler || signal.transposed;
        result.counts_down = result.per_output ? signal.reverse_inputs : signal.reverse_outputs;
        const std::size_t count = lanes(result.per_output);
        const std::size_t least =
            std::max<std::size_t>(1, std::bit_width(lanes(!result.per_output) - 1));
        const wire all = any_width(signal, direction::output);
        const std::size_t width = all.pins.size() / count;
        if (all.pins.size() % count != 0 || width < least || width > 64) {
            throw wrong_width(signal, all,
                              fmt::format("{} index of {} bits or more", count, least));
        }
        for (auto first = all.pins.begin(); first != all.pins.end(); first += width) {
            wire field{.pins = {first, first + width}, .active_low = signal.active_low};
            // A number's bits go by significance, however its range is declared.
            if (field.pins.front().port == field.pins.back().port) {
                std::sort(field.pins.begin(), field.pins.end());
            }
            result.fields.push_back(std::move(field));
        }
        orient(signal, result.per_output, result.fields);
        return result;
    }

    wire valid(const signal_spec& signal, bool per_output) {
        wire result = any_width(signal, direction::output);
        if (result.pins.size() > 1 && result.pins.size() != lanes(per_output)) {
            throw wrong_width(
                signal, result,
                terms_.is_scheduler ? fmt::format("1 or {}", lanes(per_output)) : "1");
        }
        orient(signal, per_output, result.pins);
        return result;
    }

    void tie(const tie_spec& spec, wire& high) {
        const std::size_t index = claim(spec.origin, spec.port, direction::input);
        const port& target = ports_[index];
        if (target.width() % spec.values.size() != 0) {
            throw error(spec.origin, fmt::format("{} bits do not divide into {} values",
                                                 target.width(), spec.values.size()));
        }
        const std::size_t width = target.width() / spec.values.size();
        for (std::size_t part = 0; part < spec.values.size(); ++part) {
            const std::int64_t value = spec.values[part];
            if (width < 63 && value >> width > 0) {
                throw error(spec.origin, fmt::format("{} does not fit in {} bits", value, width));
            }
            std::vector<pin> pins;
            for (std::size_t bit = 0; bit < width; ++bit) {
                pins.emplace_back(index, target.offset_by_index(part * width + bit));
            }
            std::sort(pins.begin(), pins.end());
            for (std::size_t bit = 0; bit < width; ++bit) {
                if ((value >> std::min<std::size_t>(bit, 63) & 1) != 0)
                    high.pins.push_back(pins[bit]);
            }
        }
    }

    [[nodiscard]] std::vector<std::string> undriven() const {
        std::vector<std::string> names;
        for (std::size_t i = 0; i < ports_.size(); ++i) {
            if (ports_[i].is_input && !driven_[i]) names.push_back(ports_[i].name);
        }
        return names;
    }

private:
    static std::invalid_argument error(const std::string& origin, const std::string& problem) {
        return std::invalid_argument(fmt::format("{}: {}", origin, problem));
    }

    [[nodiscard]] std::invalid_argument wrong_width(const signal_spec& signal, const wire& found,
                                                    const std::string& needed) const {
        return error(
            signal.origin,
            fmt::format("the width of `{}` is {}, and with ports = {} it must be {}",
                        fmt::join(signal.ports, ", "), found.pins.size(), terms_.inputs, needed));
    }

    [[nodiscard]] std::size_t lanes(bool per_output) const {
        return per_output ? terms_.outputs : terms_.inputs;
    }

    template <class Lanes>
    static void orient(const signal_spec& signal, bool per_output, Lanes& each) {
        if (per_output ? signal.reverse_outputs : signal.reverse_inputs) {
            std::reverse(each.begin(), each.end());
        }
    }

    std::size_t claim(const std::string& origin, const std::string& name, direction way) {
        const bool is_input = way == direction::input;
        const auto found = std::find_if(ports_.begin(), ports_.end(),
                                        [&](const port& each) { return each.name == name; });
        if (found == ports_.end() || found->is_input != is_input) {
            std::vector<std::string_view> names;
            for (const port& each : ports_) {
                if (each.is_input == is_input) names.push_back(each.name);
            }
            throw error(origin, fmt::format("{0} has no {1} {2}; its {1}s are: {3}", top_,
                                            is_input ? "input" : "output", support::in_quotes(name),
                                            fmt::join(names, ", ")));
        }
        const std::size_t index = found - ports_.begin();
        if (is_input && driven_[index])
            throw error(origin, fmt::format("`{}` is driven twice", name));
        driven_[index] = true;
        return index;
    }

    const std::string& top_;
    const contract& terms_;
    const std::vector<port>& ports_;
    std::vector<bool> driven_;
};

}  // namespace

wiring connect(const rtl_spec& rtl, const contract& terms, const std::vector<port>& ports) {
    connector design{rtl.sources.top, terms, ports};
    const signal_specs& signals = rtl.signals;
    wiring wires;
    wires.clock = design.single(signals.clock);
    wires.reset = design.single(signals.reset);
    wires.request = design.by_requester(signals.request, direction::input);
    wires.grant = design.by_requester(signals.grant, direction::output);
    wires.index = design.index(signals.grant_index);
    wires.valid_per_output = signals.grant_index.present()
                                 ? wires.index.per_output
                                 : !terms.is_scheduler || signals.grant_valid.transposed;
    wires.valid = design.valid(signals.grant_valid, wires.valid_per_output);
    wires.ready = design.any_width(signals.ready, direction::input);
    wires.enable = design.any_width(signals.enable, direction::input);
    wires.start = design.single(signals.start);
    wires.acknowledge = design.by_requester(signals.acknowledge, direction::input, true);
    for (const tie_spec& tie : rtl.ties) design.tie(tie, wires.tied_high);
    wires.undriven = design.undriven();
    return wires;
}

}  // namespace crosspoint::designs
