#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

/// The ports of a top module, and where Verilator keeps each of their bits.
namespace crosspoint::designs {

/// A port's type as it was declared. `logic [3:0]` is an array of bits.
struct shape {
    enum class form { bit, array, record, overlay };  ///< An overlay is a union.

    form is = form::bit;
    std::string name{};                ///< As a field of a record.
    std::int64_t left = 0, right = 0;  ///< An array's range.
    /// In a packed array the right index is the least significant; in another, the lowest.
    bool packed = true;
    std::vector<shape> parts{};  ///< An array's element, or the fields, most significant first.

    [[nodiscard]] std::size_t width() const;
    /// Of an array.
    [[nodiscard]] std::size_t size() const;
    [[nodiscard]] std::int64_t lowest() const { return left < right ? left : right; }
    /// How many elements are less significant than that of `index`.
    [[nodiscard]] std::size_t rank_of(std::int64_t index) const;
};

/// `logic [left:right]`.
shape vector_of_bits(std::int64_t left, std::int64_t right);

/// An interface or an unpacked struct reaches us through a wrapper, as one port for each member.
/// Member `req` of `link.arb c[3]` is named "c.req", and its type is an array of three records with
/// that one field.
struct port {
    std::string name;
    std::string verilog_name{};  ///< In the module that is built, which may be the wrapper.
    std::string member{};        ///< In the C++ model.
    bool is_input = false;
    bool ignores_case = false;  ///< It comes from VHDL.
    shape type{};
    /// The module that is built has it as this many unpacked elements: the outermost unpacked
    /// dimensions of `type`. Where this is 1, it is one packed vector.
    std::size_t elements = 1;
    std::size_t element_width = 1;

    [[nodiscard]] std::size_t width() const { return elements * element_width; }
    /// The offset in memory, in bits, of the bit of that significance in the whole port.
    [[nodiscard]] std::size_t offset_by_significance(std::size_t bit) const;
    [[nodiscard]] std::size_t significance_at(std::size_t offset) const;
};

}  // namespace crosspoint::designs
