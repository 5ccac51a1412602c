#include "tb/scenario/units.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "support/text/fields.hpp"
#include "support/text/unicode.hpp"
#include "tb/scenario/catalogue.hpp"
#include "tb/scenario/kinds.hpp"

namespace crosspoint::tb {
namespace {

using support::dimension;

// The keys of the scale come late in the order of resolution, which stored sweeps depend on, so
// they are read here as they were written. 0 if the key was not.
double written_scale(const scenario& subject, const char* name) {
    const auto entry = subject.written().entries().find(name);
    if (entry == subject.written().entries().end()) return 0;
    try {
        const scenario::value value = declarations_of(name).front()->parse(entry->second);
        const auto* whole = std::get_if<std::int64_t>(&value);
        return whole != nullptr ? static_cast<double>(*whole) : std::get<double>(value);
    } catch (const std::invalid_argument& problem) {
        throw std::invalid_argument(fmt::format("depends on `{}`, which {}", name, problem.what()));
    }
}

double needed_line_rate(const scenario& subject, std::string_view text) {
    const double rate = written_scale(subject, "line-rate");
    if (rate > 0) return rate;
    throw std::invalid_argument(
        fmt::format("is given as {}, which needs a `line-rate`", support::in_quotes(text)));
}

// Sheds the rounding of a division: 512 ns are 10 slots of 51.2 ns, and not a little more.
double without_dust(double value) {
    const double whole = std::round(value);
    return std::abs(value - whole) <= 1e-12 * std::abs(whole) ? whole : value;
}

double converted(const key& declared, const support::quantity& given, std::string_view text,
                 const scenario& subject) {
    if (given.unit.measures == dimension::bit_rate) {
        return given.value / needed_line_rate(subject, text);
    }
    const double bytes = unit_bytes_of(subject);
    if (bytes == 0) {
        throw std::invalid_argument(
            fmt::format("is given as {}, which needs a `packet-size`", support::in_quotes(text)));
    }
    if (given.unit.measures == dimension::bytes) {
        const double cells = without_dust(given.value / bytes);
        return declared.unit == "cells" ? std::floor(cells) : std::ceil(cells);
    }
    const bool sped_up = declared.unit == "fabric cycles";
    const double slots =
        without_dust(given.value * needed_line_rate(subject, text) / (8 * bytes) *
                     (sped_up ? std::max(1.0, written_scale(subject, "speedup")) : 1));
    return declared.type == key_type::integer ? std::ceil(slots) : slots;
}

std::optional<support::quantity> scaled_quantity(const key& declared, std::string_view text) {
    if (declared.unit == "bytes" || declared.unit == "bits a second" || declared.unit == "seconds")
        return std::nullopt;
    std::optional<support::quantity> given = support::parse_quantity(text);
    const bool suits = given && given->unit.measures != dimension::none &&
                       given->unit.measures == dimension_of(declared);
    return suits ? given : std::nullopt;
}

}  // namespace

std::vector<key> unit_keys() {
    condition has_cells{"fabric", {}, true};
    for (const fabric_kind& kind : fabric_kinds()) {
        if (kind.slotted == nullptr) has_cells.values.push_back(kind.name);
    }
    const key cell_size{.name = "cell-size",
                        .type = key_type::integer,
                        .unit = "bytes",
                        .least = 8,
                        .most = 1 << 24,
                        .when = {has_cells},
                        .help = "The payload of a cell"};
    // A scenario that has no use for it shows none.
    key with_default = cell_size;
    with_default.fallback = std::to_string(default_cell_bytes);
    with_default.when.push_back({"line-rate"});
    return {{.name = "line-rate",
             .unit = "bits a second",
             .most = 1e18,
             .excludes_least = true,
             .help = "With any traffic, results are then also shown in seconds and bytes"},
            with_default,
            cell_size};
}

double unit_bytes_of(const scenario& subject) {
    const fabric_kind& fabric = fabric_of(subject);
    if (fabric.slotted == nullptr) {
        return fabric.packet_bytes != nullptr ? fabric.packet_bytes(subject) : 0;
    }
    const double bytes = written_scale(subject, "cell-size");
    return bytes > 0 ? bytes : default_cell_bytes;
}

double slot_seconds_of(const scenario& subject) {
    return subject.has("line-rate") ? 8 * unit_bytes_of(subject) / subject.real("line-rate") : 0;
}

dimension dimension_of(const key& declared) {
    const std::string& unit = declared.unit;
    if (unit == "bits a second" || unit.starts_with("cells a slot")) return dimension::bit_rate;
    if (unit == "bytes" || unit == "cells" || unit == "cells a packet") return dimension::bytes;
    if (unit.starts_with("slots") || unit == "fabric cycles" || unit == "seconds")
        return dimension::seconds;
    return dimension::none;
}

bool depends_on_scale(const key& declared, std::string_view text) {
    if (dimension_of(declared) == dimension::none) return false;
    const std::vector<std::string> items = support::split_list(text);
    return std::any_of(items.begin(), items.end(), [&](const std::string& item) {
        return scaled_quantity(declared, item).has_value();
    });
}

std::string in_own_unit(const key& declared, const std::string& text, const scenario& so_far) {
    if (!depends_on_scale(declared, text)) return text;
    std::vector<std::string> items = support::split_list(text);
    for (std::string& item : items) {
        const std::optional<support::quantity> given = scaled_quantity(declared, item);
        if (!given) continue;
        const double number = converted(declared, *given, item, so_far);
        if (number < declared.least || number > declared.most) {
            throw std::invalid_argument(fmt::format("must be {}, but {} comes to {:.6g}",
                                                    declared.describe_values(),
                                                    support::in_quotes(item), number));
        }
        item = fmt::format("{}", number);
    }
    return fmt::format("{}", fmt::join(items, ","));
}

}  // namespace crosspoint::tb
