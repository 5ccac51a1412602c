#include "designs/devices/selection.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <optional>
#include <span>

#include "support/text/unicode.hpp"

namespace crosspoint::designs {
namespace {

/// A field, a range of indices, or every index.
struct selector {
    std::string field{};
    std::optional<std::pair<std::int64_t, std::int64_t>> range{};  ///< Lowest and highest.
};

std::invalid_argument malformed(const std::string& name) {
    return std::invalid_argument(
        fmt::format("{} is no port, and no part of one such as req[3:0] or ask[0].valid",
                    support::in_quotes(name)));
}

selector read_index(std::string_view text, const std::string& name) {
    if (text == "*") return {};
    const auto number = [&](std::string_view digits) -> std::int64_t {
        std::int32_t value = 0;
        const auto [end, error] = std::from_chars(digits.begin(), digits.end(), value);
        if (error != std::errc{} || end != digits.end()) throw malformed(name);
        return value;
    };
    const std::size_t colon = text.find(':');
    if (colon == std::string_view::npos) return {"", {{number(text), number(text)}}};
    const char sign = colon > 0 ? text[colon - 1] : ' ';
    const bool counts = sign == '+' || sign == '-';
    const std::int64_t first = number(text.substr(0, counts ? colon - 1 : colon));
    std::int64_t last = number(text.substr(colon + 1));
    if (counts && last < 1) throw malformed(name);
    if (counts) last = sign == '+' ? first + last - 1 : first - last + 1;
    return {"", {{std::min(first, last), std::max(first, last)}}};
}

/// The first is the name of the port, as a field.
std::vector<selector> read_selectors(const std::string& name) {
    std::string text = '.' + name;
    std::erase(text, ' ');
    std::vector<selector> selectors;
    for (std::string_view rest = text; !rest.empty();) {
        const bool is_field = rest[0] == '.';
        const std::size_t end = is_field ? rest.find_first_of(".[", 1) : rest.find(']');
        const std::string_view inside = rest.substr(1, end - 1);
        if (inside.empty() || (!is_field && (rest[0] != '[' || end == std::string_view::npos))) {
            throw malformed(name);
        }
        selectors.push_back(is_field ? selector{std::string{inside}} : read_index(inside, name));
        rest.remove_prefix(std::min(rest.size(), inside.size() + (is_field ? 1 : 2)));
    }
    return selectors;
}

/// Follows selectors through the type of one port.
class port_walker {
public:
    using selectors = std::span<const selector>;

    port_walker(const std::string& name, const port& subject, std::size_t place)
        : name_(name), port_(subject), place_(place) {}

    /// False if they lead to another member of the same interface or struct. The least significant
    /// bit of `type` has the significance `base`.
    bool walk(const shape& type, selectors rest, std::size_t base) {
        if (type.is == shape::form::array) return walk_array(type, rest, base);
        if (type.is == shape::form::bit) {
            if (!rest.empty()) throw error("selects within a single bit");
            found.pins.emplace_back(place_, port_.offset_by_significance(base));
            return true;
        }
        if (!rest.empty() && !rest[0].field.empty()) return walk_field(type, rest, base);
        // An input of the interface itself serves all elements of its array.
        if (!type.packed) return !rest.empty() && walk(type, rest.subspan(1), base);
        const auto width = static_cast<std::int64_t>(type.width());
        return walk_array(vector_of_bits(width - 1, 0), rest, base);
    }

    selection found;

private:
    bool walk_array(const shape& type, selectors rest, std::size_t base) {
        const std::int64_t highest = std::max(type.left, type.right);
        std::pair range{type.lowest(), highest};
        if (!rest.empty() && rest[0].field.empty()) {
            range = rest[0].range.value_or(range);
            rest = rest.subspan(1);
        }
        if (range.first < type.lowest() || range.second > highest) {
            throw error(fmt::format("is outside the range [{}:{}]", type.left, type.right));
        }
        const shape& element = type.parts.front();
        if (element.is == shape::form::bit) found.innermost_width = range.second - range.first + 1;
        const std::size_t width = element.width();
        for (std::int64_t index = range.first; index <= range.second; ++index) {
            if (!walk(element, rest, base + type.rank_of(index) * width)) return false;
        }
        return true;
    }

    bool walk_field(const shape& type, selectors rest, std::size_t base) {
        std::vector<std::string_view> names;
        for (auto field = type.parts.rbegin(); field != type.parts.rend(); ++field) {
            if (field->name == rest[0].field) return walk(*field, rest.subspan(1), base);
            if (type.is == shape::form::record) base += field->width();
            names.insert(names.begin(), field->name);
        }
        if (!type.packed) return false;
        throw error(fmt::format("names none of the fields {}", fmt::join(names, ", ")));
    }

    [[nodiscard]] std::invalid_argument error(const std::string& problem) const {
        return std::invalid_argument(fmt::format("`{}` {}", name_, problem));
    }

    const std::string& name_;
    const port& port_;
    std::size_t place_;
};

bool is_called(const port& subject, std::string_view own, std::string_view name) {
    return subject.ignores_case ? support::lower_case(own) == support::lower_case(name)
                                : own == name;
}

}  // namespace

selection select_pins(const std::string& name, const std::vector<port>& ports, bool is_input) {
    // An escaped name may hold any character.
    const bool is_whole = std::any_of(ports.begin(), ports.end(), [&](const port& each) {
        return each.name == name && each.verilog_name == name;
    });
    const std::vector<selector> all =
        is_whole ? std::vector<selector>{{name}} : read_selectors(name);
    for (std::size_t place = 0; place < ports.size(); ++place) {
        const port& each = ports[place];
        if (each.is_input != is_input) continue;
        // GHDL makes a port `ask_valid` of each field of a record.
        std::string root = all[0].field;
        std::size_t used = 1;
        for (; each.ignores_case && used < all.size() && !all[used].field.empty(); ++used) {
            root += '_' + all[used].field;
        }
        const std::string own = is_whole ? each.name : each.name.substr(0, each.name.find('.'));
        port_walker walker{name, each, place};
        if (is_called(each, own, root) && walker.walk(each.type, std::span{all}.subspan(used), 0)) {
            return std::move(walker.found);
        }
    }
    return {};
}

}  // namespace crosspoint::designs
