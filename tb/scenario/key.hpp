#pragma once

#include <crosspoint/tb/scenario.hpp>

#include <limits>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

/// A key is declared once. Flags, file keys, validation, help and the JSON echo all come from that.
namespace crosspoint::tb {

enum class key_type {
    integer,
    real,
    reals,  ///< One value for all ports, or one for each.
    choice,
    text,
    path,  ///< Relative to the scenario file that holds it.
};

/// On a key that is declared earlier: it has one of `values` or, if they are empty, any value.
struct condition {
    std::string key;
    std::vector<std::string> values{};
    bool negated = false;

    [[nodiscard]] bool holds(const scenario& so_far) const;
};

inline condition unless(std::string key, std::vector<std::string> values = {}) {
    return {std::move(key), std::move(values), true};
}

struct key {
    std::string name;
    key_type type = key_type::real;
    std::string unit{};
    double least = 0;
    double most = std::numeric_limits<double>::max();
    bool excludes_least = false;
    std::vector<std::string> choices{};
    std::string fallback{};      ///< The default, as text.
    std::string fallback_key{};  ///< Or the earlier key whose value is the default.
    std::string left_out{};      ///< Or the word for having no value, which may also be written.
    bool required = false;
    std::vector<condition> when{};  ///< All must hold. The registry adds the owner's own.
    std::string help{};

    [[nodiscard]] bool applies(const scenario& so_far) const;
    /// Throws std::invalid_argument with the problem alone, such as "must be ...".
    [[nodiscard]] scenario::value parse(const settings::entry& written) const;
    /// Such as "a number from 0 to 1".
    [[nodiscard]] std::string describe_values() const;
    [[nodiscard]] std::string describe_default() const;
};

/// What a scenario throws for a key that was given, but does not apply to it.
struct inapplicable_key : std::invalid_argument {
    inapplicable_key(std::string key_name, const std::string& message)
        : std::invalid_argument(message), name(std::move(key_name)) {}
    std::string name;
};

/// Where any of these declarations applies, such as "fabric is voq or fifo"; empty if always.
std::string describe_conditions(std::span<const key* const> declarations);

/// "; did you mean 'x'?" for the closest of `known`, or nothing if none is close.
std::string suggestion(std::string_view written, std::span<const std::string> known);

}  // namespace crosspoint::tb
