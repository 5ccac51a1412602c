#pragma once

#include <cstddef>
#include <filesystem>
#include <iosfwd>
#include <string>
#include <vector>

/// The ports of a top module, and where Verilator keeps each of their bits.
namespace crosspoint::designs {

struct dimension {
    std::size_t size = 1;
    bool ascending = false;  ///< Declared like [0:7], so the lowest index is the highest bit.
};

struct port {
    std::string name;
    std::string member;  ///< Its name in the C++ model.
    bool is_input = false;
    std::size_t elements = 1;       ///< The product of the unpacked dimensions.
    std::vector<dimension> packed;  ///< Outermost first.

    [[nodiscard]] std::size_t element_width() const;
    [[nodiscard]] std::size_t width() const { return elements * element_width(); }

    /// The offset in memory, in bits, of the bit of that significance in the whole port.
    [[nodiscard]] std::size_t offset_by_significance(std::size_t bit) const;
    /// The same for the bit that comes `bit`-th when every declared index counts upwards.
    [[nodiscard]] std::size_t offset_by_index(std::size_t bit) const;
};

/// From the output of `verilator --xml-only`. Ports that are not made of bits are left out.
std::vector<port> read_ports(const std::filesystem::path& xml);

/// One line a port, for the cache.
std::ostream& operator<<(std::ostream& out, const port& value);
std::istream& operator>>(std::istream& in, port& value);

}  // namespace crosspoint::designs
