#include "traffic/trace/repeated_fields.hpp"

#include <algorithm>
#include <map>

#include "support/text/unicode.hpp"
#include "traffic/trace/addresses.hpp"

namespace crosspoint::traffic {
namespace {

constexpr std::size_t most_repeats = 4;
constexpr std::size_t most_protocols = 5;  // Every combination of their repeats is tried.

// False after the last combination.
bool next_repeats(std::vector<std::size_t>& repeats) {
    for (std::size_t& count : repeats) {
        if (++count <= most_repeats) return true;
        count = 1;
    }
    return false;
}

// "Nov 14", which the comma in tshark's dates cuts off.
bool is_month_and_day(std::string_view field) {
    return field.size() == 6 && field[3] == ' ' && field[0] >= 'A' && field[0] <= 'S' &&
           field[5] >= '0' && field[5] <= '9';
}

}  // namespace

repeated_fields::repeated_fields(const trace_columns& columns)
    : used_{columns.time, columns.length} {
    used_.insert(used_.end(), columns.inputs.begin(), columns.inputs.end());
    used_.insert(used_.end(), columns.outputs.begin(), columns.outputs.end());
    if (columns.priority) used_.push_back(*columns.priority);
    std::map<std::string, std::size_t> numbers;
    for (const std::string& written : columns.names) {
        const std::string name = support::lower_case(written);
        const std::size_t dot = name.find('.');
        const std::string protocol = name.substr(0, dot);
        const bool is_field = dot != std::string::npos && dot + 1 < name.size() &&
                              name.find(' ') == std::string::npos;
        if (is_field) numbers.emplace(protocol, numbers.size());
        const bool occurs_once = !is_field || protocol == "frame" || protocol == "_ws";
        protocol_of_.push_back(occurs_once ? none : numbers[protocol]);
        const bool is_address = name.ends_with(".src") || name.ends_with(".dst");
        address_size_.push_back(!is_address          ? 0
                                : protocol == "ip"   ? 4
                                : protocol == "ipv6" ? 16
                                : protocol == "eth"  ? 6
                                                     : 0);
    }
    protocols_ = numbers.size();
}

std::vector<std::string_view> repeated_fields::divided(std::span<const std::string_view> row,
                                                       std::size_t width,
                                                       std::span<const std::size_t> repeats) const {
    const auto field = [&](std::size_t at) { return at < row.size() ? row[at] : ""; };
    std::vector<std::string_view> firsts;
    std::size_t at = 0;
    for (std::size_t column = 0; column < protocol_of_.size(); ++column) {
        std::string_view first = field(at);
        std::size_t count =
            may_repeat(column) && !first.empty() ? repeats[protocol_of_[column]] : 1;
        if (is_month_and_day(first) && !field(at + 1).empty()) {
            // Both parts lie in one row of text.
            first = {first.data(), field(at + 1).data() + field(at + 1).size()};
            count = 2;
        }
        for (std::size_t piece = at; piece < at + count && !first.empty(); ++piece) {
            const std::size_t size = address_size_[column];
            if (field(piece).empty() || (size > 0 && address_bytes(field(piece)).size() != size)) {
                return {};
            }
        }
        firsts.push_back(first);
        at += count;
    }
    if (at != width) firsts.clear();
    return firsts;
}

std::vector<std::string_view> repeated_fields::first_values(std::span<const std::string_view> row,
                                                            std::size_t width) const {
    std::vector<std::string_view> agreed;
    if (protocols_ > most_protocols) return agreed;
    std::vector<std::size_t> repeats(protocols_, 1);
    do {
        std::vector<std::string_view> firsts = divided(row, width, repeats);
        if (firsts.empty()) continue;
        const auto differs = [&](std::size_t column) { return firsts[column] != agreed[column]; };
        if (!agreed.empty() && std::any_of(used_.begin(), used_.end(), differs)) return {};
        agreed = std::move(firsts);
    } while (next_repeats(repeats));
    return agreed;
}

}  // namespace crosspoint::traffic
