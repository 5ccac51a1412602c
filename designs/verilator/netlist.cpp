#include "designs/verilator/netlist.hpp"

#include <charconv>

namespace crosspoint::designs {

std::optional<std::int64_t> value_of_literal(const std::string& literal) {
    const std::size_t tick = literal.find('\'');
    const std::size_t base = literal.find('h');
    if (tick == std::string::npos || base == std::string::npos || base > tick + 2) {
        return std::nullopt;
    }
    std::uint64_t value = 0;
    const char* const end = literal.data() + literal.size();
    const auto [stop, error] = std::from_chars(literal.data() + base + 1, end, value, 16);
    if (error != std::errc{} || stop != end) return std::nullopt;
    if (literal.starts_with("32's")) return static_cast<std::int32_t>(value);
    return static_cast<std::int64_t>(value);
}

bool is_integral(const std::string& keyword) {
    return keyword != "real" && keyword != "string" && keyword != "chandle" && keyword != "event";
}

}  // namespace crosspoint::designs
