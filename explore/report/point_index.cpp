#include "explore/report/point_index.hpp"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <cstdlib>

namespace crosspoint::explore {
namespace {

using point_list = std::vector<std::size_t>;

// The points that have one key at any of some values.
struct alternatives {
    std::vector<const point_list*> lists;
    std::size_t size = 0;

    void add(const std::map<std::string, point_list>& by_value, const json& wanted) {
        if (wanted.is_array()) {
            for (const json& each : wanted) add(by_value, each);
        } else if (wanted.is_string()) {
            const auto found = by_value.find(wanted.get<std::string>());
            if (found != by_value.end()) add(found->second);
        } else if (wanted.is_number()) {
            for (const auto& [text, points] : by_value) {
                if (as_number(text) == wanted.get<double>()) add(points);
            }
        }
    }
    void add(const point_list& points) {
        lists.push_back(&points);
        size += points.size();
    }
    [[nodiscard]] bool has(std::size_t point) const {
        return std::any_of(lists.begin(), lists.end(), [&](const point_list* points) {
            return std::binary_search(points->begin(), points->end(), point);
        });
    }
};

}  // namespace

point_index::point_index(const sweep_folder& folder) {
    for (std::size_t point = 0; point < folder.size(); ++point) {
        const json record = folder.read(point);
        if (record.is_null()) continue;
        points_.push_back(point);
        for (const auto& [key, value] : record["keys"].items()) {
            by_key_and_value_[key][value.get<std::string>()].push_back(point);
        }
    }
}

point_list point_index::select(const json& where) const {
    std::vector<alternatives> conditions(1);
    conditions.front().add(points_);
    for (const auto& [key, wanted] : where.items()) {
        const auto values = by_key_and_value_.find(key);
        if (values == by_key_and_value_.end()) return {};
        conditions.emplace_back().add(values->second, wanted);
    }
    const alternatives& fewest = *std::min_element(
        conditions.begin(), conditions.end(),
        [](const alternatives& left, const alternatives& right) { return left.size < right.size; });
    point_list found;
    for (const point_list* points : fewest.lists) {
        std::copy_if(
            points->begin(), points->end(), std::back_inserter(found), [&](std::size_t point) {
                return std::all_of(conditions.begin(), conditions.end(),
                                   [&](const alternatives& each) { return each.has(point); });
            });
    }
    std::sort(found.begin(), found.end());
    found.erase(std::unique(found.begin(), found.end()), found.end());
    return found;
}

std::optional<double> as_number(const std::string& text) {
    char* end = nullptr;
    const double number = std::strtod(text.c_str(), &end);
    return !text.empty() && *end == '\0' ? std::optional(number) : std::nullopt;
}

}  // namespace crosspoint::explore
