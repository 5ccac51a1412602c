#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "tb/scenario/key.hpp"

/// All keys, gathered from the registry.
namespace crosspoint::tb {

/// In the order in which they are resolved. A name may be declared by several owners, for their own
/// scenarios; the first declaration that applies counts.
const std::vector<key>& key_declarations();

/// Each name once.
const std::vector<std::string>& key_names();

/// Empty for an unknown name.
std::vector<const key*> declarations_of(std::string_view name);

/// By any of its declarations.
bool has_type(std::string_view name, key_type type);

inline bool names_a_file(std::string_view name) {
    return has_type(name, key_type::path);
}

/// Refuses what a scenario would for its keys taken one by one: unknown, out of range, missing or
/// not applying. It reads no file, and does not ask whether the values go together.
void check_keys(settings written);

/// One key for a manual, with its declarations merged.
struct key_description {
    std::string name;
    std::string help;
    std::string values;
    std::string unit;
    std::string fallback;
    std::string applies;  ///< Empty if always.
};
key_description describe_key(std::string_view name);

}  // namespace crosspoint::tb
