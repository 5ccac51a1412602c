#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "explore/store/sweep_folder.hpp"

namespace crosspoint::explore {

/// Finds the stored points of a sweep by their keys, without holding their results.
class point_index {
public:
    explicit point_index(const sweep_folder& folder);

    [[nodiscard]] std::size_t stored() const { return points_.size(); }
    /// In order, the points that have each key of `where` at its text, its number, or one of its
    /// list.
    [[nodiscard]] std::vector<std::size_t> select(const json& where) const;

private:
    using point_list = std::vector<std::size_t>;

    point_list points_;
    std::map<std::string, std::map<std::string, point_list>> by_key_and_value_;
};

/// Empty unless all of `text` is one.
std::optional<double> as_number(const std::string& text);

}  // namespace crosspoint::explore
