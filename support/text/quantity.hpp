#pragma once

#include <optional>
#include <string>
#include <string_view>

/// Numbers with units, as on a data sheet: 25G, 100Gb/s, 64KiB, 2MB, 500ns.
namespace crosspoint::support {

enum class dimension { none, bytes, seconds, bit_rate };

struct unit_of_measure {
    dimension measures = dimension::none;
    double scale = 1;  ///< In bytes, seconds or bits a second.
};

/// A prefix alone, as in 25G, is a bit rate. B is a byte, and k, M and G are powers of 1000 where
/// Ki, Mi and Gi are powers of 1024. A size in `kb` or `Mb` is none, since people write both bits
/// and bytes that way.
[[nodiscard]] std::optional<unit_of_measure> parse_unit(std::string_view text);

struct quantity {
    double value = 0;  ///< In bytes, seconds or bits a second, or the plain number.
    unit_of_measure unit{};
    std::string unit_text{};
};

/// Nothing unless all of `text` is a finite number, with a unit or without.
[[nodiscard]] std::optional<quantity> parse_quantity(std::string_view text);

/// To four digits, in the unit that suits the size: "141.6 µs", "864 KiB", "25 Gb/s".
[[nodiscard]] std::string format_quantity(double value, dimension measures);

/// The unit that `format_quantity` would choose, for a column of values up to `value`.
struct display_unit {
    std::string_view name;
    double scale = 1;
};
[[nodiscard]] display_unit unit_for(double value, dimension measures);

}  // namespace crosspoint::support
