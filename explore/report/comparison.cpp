#include "explore/report/comparison.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <sstream>
#include <stdexcept>

#include "explore/report/point_index.hpp"
#include "support/text/unicode.hpp"

namespace crosspoint::explore {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

[[noreturn]] void refuse(const json& table, const std::string& problem) {
    throw std::invalid_argument(table.value("origin", "") + ": " + problem);
}

json with(json keys, const json& more) {
    for (const auto& [key, value] : more.items()) keys[key] = value;
    return keys;
}

json keys_of(const json& table, const char* field) {
    return table.value(field, json::object());
}

// A value with the range in which the truth lies.
struct evidence {
    double value;
    double low;
    double high;
};

// `name` may lead elsewhere in the result, as "positions.2.loss" does. A simulation's 95% interval
// is stretched by `stretch`.
std::optional<evidence> evidence_of(const json& point, std::string name, const std::string& source,
                                    double stretch) {
    const bool nested = name.find('.') != std::string::npos;
    std::replace(name.begin(), name.end(), '.', '/');
    const json::json_pointer path((nested ? "/result/" : "/result/metrics/") + name);
    if (!point.contains(path)) return std::nullopt;
    const json& metric = point.at(path);
    if (metric.is_number()) return evidence{metric, metric, metric};
    if (!metric.is_object()) return std::nullopt;
    if (metric.contains("oracle") && source != "simulated" &&
        (source == "oracle" || metric["oracle"].at("kind") == "exact")) {
        const double value = metric["oracle"].at("value");
        return evidence{value, value, value};
    }
    if (source == "oracle" || !metric.value("simulated", json()).is_number()) return std::nullopt;
    const double value = metric["simulated"];
    const json& ends = metric.at("ci");
    const double high = ends.at(1).is_number() ? ends[1].get<double>() : infinity;
    return evidence{value, std::max(0.0, value - stretch * (value - ends[0].get<double>())),
                    value + stretch * (high - value)};
}

std::string source_of(const json& table, const json& fields) {
    std::string source = fields.value("of", "");
    if (source.empty() || source == "oracle" || source == "simulated") return source;
    refuse(table, "`of` must be oracle or simulated, not " + support::in_quotes(source));
}

class comparer {
public:
    comparer(const json& section, const sweep_folder& sweep)
        : sweep_(sweep), index_(sweep), where_(keys_of(section, "where")) {}

    [[nodiscard]] std::vector<std::size_t> select(const json& table, const json& where) const {
        std::vector<std::size_t> found = index_.select(where);
        if (found.empty() && is_complete())
            refuse(table, "the sweep has no point with " + where.dump());
        return found;
    }

    void judge(json& claim) const {
        if (!claim.contains("least") && !claim.contains("most")) {
            refuse(claim, "a claim needs `least` or `most`");
        }
        const double least = claim.value("least", -infinity);
        const double most = claim.value("most", infinity);
        const std::vector<std::size_t> points =
            select(claim, with(where_, keys_of(claim, "where")));
        std::size_t inside = 0;
        std::size_t outside = 0;
        std::pair<int, double> worst{-1, 0};  // Outside before undecided, then by distance.
        std::string worst_text;
        for (const std::size_t number : points) {
            const json point = sweep_.read(number);
            const std::optional<evidence> found = quantity(claim, point);
            if (!found) continue;
            const bool is_inside = found->low >= least && found->high <= most;
            const bool is_outside = found->high < least || found->low > most;
            inside += is_inside ? 1 : 0;
            outside += is_outside ? 1 : 0;
            const std::pair rank(is_outside  ? 2
                                 : is_inside ? 0
                                             : 1,
                                 std::max(least - found->value, found->value - most));
            if (rank <= worst) continue;
            worst = rank;
            worst_text = (claim.contains("over") ? "a ratio of " : "") + describe(*found, point);
        }
        if (worst_text.empty() && is_complete()) {
            refuse(claim, fmt::format("no point has a value for this claim's `metric`, {}",
                                      compact(claim.value("metric", json()))));
        }
        const bool holds = inside == points.size() && is_complete();
        claim["outcome"] = outside > 0 ? "does not hold" : holds ? "holds" : "not decided";
        claim["evidence"] =
            fmt::format("True at {} and false at {} of {} points; {} {}.", inside, outside,
                        points.size(), holds ? "the closest is" : "the worst is", worst_text);
        if (points.size() == 1) claim["evidence"] = fmt::format("We find {}.", worst_text);
        if (worst_text.empty()) claim["evidence"] = "No stored point has a value for it.";
        claim.erase("origin");
    }

    void fill(json& printed) const {
        const auto [row_key, rows] = side_of(printed, "rows");
        const auto [column_key, columns] = side_of(printed, "columns");
        if (printed["values"].size() != rows.size())
            refuse(printed, "`values` needs a line for each row");
        const json shared = with(where_, keys_of(printed, "where"));
        json cells = json::array();
        for (std::size_t row = 0; row < rows.size(); ++row) {
            std::istringstream line(printed["values"][row].get<std::string>());
            const std::vector<std::string> texts(std::istream_iterator<std::string>(line), {});
            if (texts.size() != columns.size())
                refuse(printed, "`values` needs a number for each column");
            for (std::size_t column = 0; column < columns.size(); ++column) {
                const json where =
                    with(shared, {{row_key, rows[row]}, {column_key, columns[column]}});
                cells[row].push_back(cell_of(printed, texts[column], where));
            }
        }
        printed["cells"] = std::move(cells);
        printed.erase("origin");
    }

private:
    [[nodiscard]] bool is_complete() const { return index_.stored() == sweep_.size(); }

    // Null if it is not stored yet.
    [[nodiscard]] json select_one(const json& table, const json& where) const {
        const std::vector<std::size_t> found = select(table, where);
        if (found.size() > 1) refuse(table, "the sweep has several points with " + where.dump());
        return found.empty() ? json() : sweep_.read(found.front());
    }

    // A claim covers many points, so one stray 95% interval must not overturn it.
    [[nodiscard]] std::optional<evidence> quantity(const json& claim, const json& point) const {
        constexpr double stretch = 2;
        const auto top = evidence_of(point, claim["metric"], source_of(claim, claim), stretch);
        if (!top || !claim.contains("over")) return top;
        json keys = with(point["keys"], claim["over"]);
        keys.erase("metric");
        keys.erase("of");
        const json other = select_one(claim, keys);
        if (other.is_null()) return std::nullopt;
        const json fields = with(claim, claim["over"]);
        const auto bottom = evidence_of(other, fields["metric"], source_of(claim, fields), stretch);
        if (!bottom || bottom->high == 0) return std::nullopt;
        return evidence{top->value == 0 ? 0 : top->value / bottom->value, top->low / bottom->high,
                        top->high == 0 ? 0 : top->high / bottom->low};
    }

    [[nodiscard]] std::string describe(const evidence& found, const json& point) const {
        std::string text = fmt::format("{:.4g}", found.value);
        if (found.low < found.high)
            text += fmt::format(" ({:.4g} to {:.4g})", found.low, found.high);
        const json& axes = sweep_.manifest()["keys"];
        const char* separator = " at ";
        for (const auto& [key, value] : point["keys"].items()) {
            if (!axes.contains(key) || axes[key].size() < 2) continue;
            text += std::exchange(separator, ", ") + key + ' ' + value.get<std::string>();
        }
        return text;
    }

    static std::pair<std::string, json> side_of(const json& printed, const char* field) {
        const json& side = printed[field];
        if (side.size() == 1 && side.front().is_array()) return {side.begin().key(), side.front()};
        refuse(printed, fmt::format("`{}` must be one key with its list of values", field));
    }

    // Such as 1e-4 for "0.0059", and 1e-7 for "6.30E-5".
    static double last_digit(const std::string& text) {
        const std::size_t end = std::min(text.find_first_of("eE"), text.size());
        const std::size_t dot = std::min(text.find('.'), end - 1);
        const double exponent = end < text.size() ? as_number(text.substr(end + 1)).value_or(0) : 0;
        return std::pow(10.0, exponent - static_cast<double>(end - 1 - dot));
    }

    [[nodiscard]] json cell_of(const json& printed, const std::string& text,
                               const json& where) const {
        const std::optional<double> value = as_number(text);
        if (!value || !std::isfinite(*value))
            refuse(printed, support::in_quotes(text) + " is not a number");
        json cell{{"text", text}, {"value", *value}};
        const json point = select_one(printed, where);
        if (point.is_null()) return cell;
        cell["point"] = point["point"];
        const auto ours = evidence_of(point, printed["metric"], source_of(printed, printed), 1);
        if (!ours) return cell;
        const double slack = last_digit(text);
        return with(cell,
                    {{"ours", ours->value},
                     {"ci", {ours->low, ours->high}},
                     {"agrees", *value >= ours->low - slack && *value <= ours->high + slack}});
    }

    const sweep_folder& sweep_;
    point_index index_;
    json where_;
};

void set_against(json& section, const sweep_folder& sweep) {
    const comparer against(section, sweep);
    if (section.contains("where")) section["points"] = against.select(section, section["where"]);
    if (section.contains("claim")) {
        for (json& claim : section["claim"]) against.judge(claim);
    }
    if (section.contains("printed")) {
        for (json& printed : section["printed"]) against.fill(printed);
    }
}

}  // namespace

void compare(json& section, const sweep_folder& sweep) {
    if (section.contains("x") &&
        !sweep.manifest()["keys"].contains(section["x"].get<std::string>())) {
        refuse(section, "`x` must be a key of the sweep");
    }
    try {
        if (section.contains("where") || section.contains("claim") || section.contains("printed"))
            set_against(section, sweep);
    } catch (const json::exception& problem) {
        refuse(section, fmt::format("a `metric` of this section is no name, or a point in {} is "
                                    "damaged ({})",
                                    sweep.path().string(), problem.what()));
    }
    section.erase("origin");
}

}  // namespace crosspoint::explore
