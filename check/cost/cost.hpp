#pragma once

#include <nlohmann/json_fwd.hpp>

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

#include "check/tools/flat_source.hpp"
#include "designs/library/catalogue.hpp"

/// `crosspoint cost`: what a design takes in standard cells, before layout. Bad input, a missing
/// tool and a design that cannot be synthesized throw std::invalid_argument.
namespace crosspoint::check {

struct costed_design {
    flat_source source;
    std::string clock;  ///< Its port; empty if there is none.
};

struct cost {
    std::string design;
    std::string library;
    double area = 0;  ///< In the library's unit, which is usually the square micrometre.
    std::uint64_t cells = 0;
    std::uint64_t flip_flops = 0;
    /// The longest path from an input or a register to an output or a register, with its setup.
    double period_ns = 0;
    bool balanced = false;  ///< Whether the mapping that balances the logic first was the better.
    std::string tools;
};

inline constexpr std::string_view cost_caveat =
    "An estimate before layout, with no wires and an ideal clock: use it to compare designs.";

/// The RTL of a design file of any kind, or the library's RTL of its `built-in`.
costed_design design_in_file(const std::filesystem::path& file);
costed_design design_in_library(const designs::library_module& chosen);

/// `liberty` may be empty, for the OSU 0.18 µm cells. Returns the file that will be used, and
/// throws if it or a tool is missing.
std::filesystem::path require_cost_tools(const std::filesystem::path& liberty);

/// The result is cached.
cost estimate_cost(const costed_design& design, const std::filesystem::path& liberty = {});

nlohmann::ordered_json to_json_document(const cost& estimate);

}  // namespace crosspoint::check
