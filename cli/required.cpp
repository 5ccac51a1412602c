#include "cli/required.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <stdexcept>

#include "support/text/fields.hpp"
#include "support/text/unicode.hpp"
#include "tb/run.hpp"

namespace crosspoint::cli {

option require_option() {
    return {.name = "require",
            .help = "Exit with 3 unless these metrics are confirmed, such as delay,loss",
            .value_name = "METRICS",
            .repeats = true};
}

std::vector<std::string> required_metrics(const arguments& given) {
    if (!given.has("require")) return {};
    std::vector<std::string> names;
    for (const std::string& name : support::split_list(given.text("require"))) {
        if (std::count(names.begin(), names.end(), name) == 0) names.push_back(name);
    }
    if (names.empty() || std::count(names.begin(), names.end(), "") > 0) {
        throw std::invalid_argument("--require needs the names of metrics, such as delay,loss");
    }
    return names;
}

void check_metric_names(const std::vector<std::string>& required,
                        const std::vector<tb::settings>& scenarios) {
    // A scenario that lacks one of these leaves it unconfirmed, which is an answer.
    std::set<std::string> known{"throughput", "delay", "loss"};
    const auto is_known = [&](const std::string& name) { return known.contains(name); };
    for (const tb::settings& written : scenarios) {
        if (std::all_of(required.begin(), required.end(), is_known)) return;
        try {
            const std::vector<std::string> names = tb::metric_names(tb::scenario(written));
            known.insert(names.begin(), names.end());
        } catch (const std::invalid_argument&) {
            if (scenarios.size() == 1) throw;  // A sweep reports each bad point in its place.
        }
    }
    const auto unknown = std::find_if_not(required.begin(), required.end(), is_known);
    if (unknown == required.end()) return;
    throw std::invalid_argument(fmt::format("--require names {}, but the metrics here are {}",
                                            support::in_quotes(*unknown), fmt::join(known, ", ")));
}

}  // namespace crosspoint::cli
