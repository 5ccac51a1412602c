#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "traffic/trace/trace_columns.hpp"

namespace crosspoint::traffic {

/// tshark writes a field once for each time that its protocol occurs in a packet, with commas
/// between: an ICMP error or a tunnel has two IP headers. The first is the outermost.
class repeated_fields {
public:
    explicit repeated_fields(const trace_columns& columns);

    /// Whether the header has fields of protocols, such as ip.src.
    [[nodiscard]] bool may_occur() const { return protocols_ > 0; }
    [[nodiscard]] bool may_repeat(std::size_t column) const { return protocol_of_[column] != none; }

    /// Where commas also separate the columns, such a row has too many. This gives the first value
    /// of each column in `row`, which is `width` wide with its empty end; or nothing, unless all
    /// ways to divide it agree on the columns that are used.
    [[nodiscard]] std::vector<std::string_view> first_values(std::span<const std::string_view> row,
                                                             std::size_t width) const;

private:
    static constexpr std::size_t none = ~std::size_t{0};

    [[nodiscard]] std::vector<std::string_view> divided(std::span<const std::string_view> row,
                                                        std::size_t width,
                                                        std::span<const std::size_t> repeats) const;

    std::vector<std::size_t> protocol_of_;   // By column.
    std::vector<std::size_t> address_size_;  // By column; 0 if it holds no address.
    std::vector<std::size_t> used_;
    std::size_t protocols_ = 0;
};

}  // namespace crosspoint::traffic
