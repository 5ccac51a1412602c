#include "designs/devices/wiring.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

namespace crosspoint::designs {
namespace {

class connector {
public:
    connector(const rtl_spec& rtl, contract& terms, const std::vector<port>& ports)
        : finder(rtl, ports), rtl_(rtl), terms_(terms) {}

    wire by_requester(const signal_spec& signal, direction way, bool may_be_single = false) {
        wire declared = finder.bits(signal, way);
        if (!signal.present() || (may_be_single && declared.pins.size() == 1)) return declared;
        if (declared.pins.size() != terms_.requesters()) {
            throw wrong_width(
                signal, declared.pins.size(),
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
        const std::size_t bits = finder.width_of(signal, direction::output);
        if (bits % count != 0 || bits / count < least || bits / count > 64) {
            throw wrong_width(signal, bits,
                              fmt::format("{} index of {} bits or more", count, least));
        }
        result.fields = finder.words(signal, direction::output, count);
        orient(signal, result.per_output, result.fields);
        return result;
    }

    wire valid(const signal_spec& signal, bool per_output) {
        wire result = finder.bits(signal, direction::output);
        if (result.pins.size() > 1 && result.pins.size() != lanes(per_output)) {
            throw wrong_width(
                signal, result.pins.size(),
                terms_.is_scheduler ? fmt::format("1 or {}", lanes(per_output)) : "1");
        }
        orient(signal, per_output, result.pins);
        return result;
    }

    void data(const signal_spec& in, const signal_spec& out, wiring& wires) {
        if (!in.present()) return;
        wires.data_in = finder.words(in, direction::input, terms_.inputs);
        orient(in, false, wires.data_in);
        const std::size_t bits = wires.data_in.front().pins.size();
        const std::size_t found = finder.width_of(out, direction::output);
        if (found != bits * terms_.grants) {
            throw wrong_width(out, found, std::to_string(bits * terms_.grants));
        }
        wires.data_out = finder.words(out, direction::output, terms_.grants);
        terms_.data_bits = static_cast<unsigned>(bits);
    }

    /// Adds the numbers of the `input`-th entry under `[vary]`.
    void vary(std::size_t input, std::vector<wire>& wires) {
        const vary_spec& spec = rtl_.varied[input];
        const signal_spec signal{spec.origin, {spec.port}};
        const auto tie = std::find_if(rtl_.ties.begin(), rtl_.ties.end(),
                                      [&](const tie_spec& each) { return each.port == spec.port; });
        const tie_spec* const rest = tie != rtl_.ties.end() ? &*tie : nullptr;
        const std::size_t parts = parts_of(spec, signal, rest);
        std::size_t part = 0;
        for (wire& number : finder.words(signal, direction::input, parts)) {
            const std::size_t bits = number.pins.size();
            if (bits > 64)
                throw error_at(spec.origin, "a number may have 64 bits; give its `parts`");
            const std::uint64_t greatest = ~std::uint64_t{0} >> (64 - bits);
            varied_number each{parts == 1 ? spec.port : fmt::format("{}[{}]", spec.port, part),
                               input, 0, greatest};
            if (!spec.ranges.empty()) {
                std::tie(each.least, each.most) = spec.ranges[part % spec.ranges.size()];
                each.rest = std::clamp<std::uint64_t>(1, each.least, each.most);
            }
            if (each.most > greatest) {
                throw error_at(spec.origin,
                               fmt::format("{} does not fit in {} bits", each.most, bits));
            }
            if (rest != nullptr) {
                each.rest = tied_part(*rest, part, parts, bits) & greatest;
            } else if (holds_weights(spec, parts, greatest)) {
                each.rest = terms_.weights[part];
            }
            each.is_pinned = rest != nullptr || holds_weights(spec, parts, greatest);
            if (each.rest < each.least || each.rest > each.most) {
                throw error_at(spec.origin,
                               fmt::format("the tied value {} is out of range", each.rest));
            }
            terms_.varied.push_back(std::move(each));
            wires.push_back(std::move(number));
            ++part;
        }
    }

    pin_finder finder;

private:
    /// How many numbers a varied input holds. A flat vector has one for each requester if that
    /// fits.
    [[nodiscard]] std::size_t parts_of(const vary_spec& spec, const signal_spec& signal,
                                       const tie_spec* rest) const {
        if (spec.parts != 0) return spec.parts;
        if (rest != nullptr && rest->values.size() > 1) return rest->values.size();
        const std::size_t width = finder.width_of(signal, direction::input);
        const std::size_t innermost = finder.innermost_width_of(signal, direction::input);
        if (innermost < width && innermost <= 64) return width / innermost;
        const std::size_t each = width / terms_.requesters();
        const bool divides = width % terms_.requesters() == 0 && each <= 64;
        if (spec.ranges.empty()) return divides ? terms_.requesters() : width > 64 ? width : 1;
        const auto needed = static_cast<std::size_t>(std::bit_width(spec.ranges[0].second));
        return divides && needed <= each ? terms_.requesters() : 1;
    }

    /// Whether the file's `weights` can be taken for values of this input.
    [[nodiscard]] bool holds_weights(const vary_spec& spec, std::size_t parts,
                                     std::uint64_t greatest) const {
        if (terms_.weights.size() != parts) return false;
        for (std::size_t part = 0; part < parts; ++part) {
            const auto [least, most] = spec.ranges.empty() ? std::pair{std::uint64_t{0}, greatest}
                                                           : spec.ranges[part % spec.ranges.size()];
            if (terms_.weights[part] < least || terms_.weights[part] > most) return false;
        }
        return true;
    }

    static std::uint64_t tied_part(const tie_spec& tie, std::size_t part, std::size_t parts,
                                   std::size_t bits) {
        if (tie.values.size() == parts) return tie.values[part];
        if (tie.values.size() > 1)
            throw error_at(tie.origin, fmt::format("needs {} values", parts));
        return tie.values[0] >> std::min<std::size_t>(part * bits, 63);
    }

    [[nodiscard]] std::invalid_argument wrong_width(const signal_spec& signal, std::size_t found,
                                                    const std::string& needed) const {
        return error_at(signal.origin,
                        fmt::format("the width of `{}` is {}, and with ports = {} it must be {}",
                                    fmt::join(signal.ports, ", "), found, terms_.inputs, needed));
    }

    [[nodiscard]] std::size_t lanes(bool per_output) const {
        return per_output ? terms_.outputs : terms_.inputs;
    }

    const rtl_spec& rtl_;
    contract& terms_;
};

}  // namespace

wiring connect(const rtl_spec& rtl, contract& terms, const std::vector<port>& ports) {
    connector design{rtl, terms, ports};
    const signal_specs& signals = rtl.signals;
    wiring wires;
    wires.request = design.by_requester(signals.request, direction::input);
    wires.grant = design.by_requester(signals.grant, direction::output);
    wires.index = design.index(signals.grant_index);
    wires.valid_per_output = signals.grant_index.present()
                                 ? wires.index.per_output
                                 : !terms.is_scheduler || signals.grant_valid.transposed;
    wires.valid = design.valid(signals.grant_valid, wires.valid_per_output);
    wires.ready = design.finder.bits(signals.ready, direction::input);
    wires.enable = design.finder.bits(signals.enable, direction::input);
    wires.start = design.finder.single(signals.start);
    wires.acknowledge = design.by_requester(signals.acknowledge, direction::input, true);
    wires.last = design.by_requester(signals.last, direction::input);
    design.data(signals.data_in, signals.data_out, wires);
    std::set<std::string> varied;
    terms.varied.clear();
    for (std::size_t input = 0; input < rtl.varied.size(); ++input) {
        design.vary(input, wires.varied);
        varied.insert(rtl.varied[input].port);
    }
    static_cast<module_wires&>(wires) = design.finder.finish(varied);
    return wires;
}

}  // namespace crosspoint::designs
