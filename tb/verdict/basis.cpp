#include "tb/verdict/basis.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace crosspoint::tb {
namespace {

// That unlimited buffers lose nothing is no finding to rest a pass on.
bool is_loss_without_limit(const metric& judged) {
    return judged.name == "loss" && judged.expected &&
           judged.expected->kind == oracle_kind::exact && judged.expected->value == 0;
}

}  // namespace

std::string basis_of(verdict outcome, bool overloaded, const std::vector<metric>& metrics) {
    if (overloaded) return "overloaded";
    if (outcome != verdict::pass) return "";
    std::vector<std::string> held;
    bool is_whole = true;
    for (const char* name : {"throughput", "delay", "loss"}) {
        const metric* const judged = find_metric(metrics, name);
        if (judged == nullptr || is_loss_without_limit(*judged)) continue;
        if (judged->is_confirmed()) held.emplace_back(name);
        is_whole = is_whole && judged->is_confirmed();
    }
    if (is_whole) return "";
    if (!held.empty()) return fmt::format("{} only", fmt::join(held, " and "));
    const auto other = std::find_if(metrics.begin(), metrics.end(), [](const metric& each) {
        return each.is_confirmed() && !is_loss_without_limit(each);
    });
    return other == metrics.end() ? "no main metric" : other->name + ", but no main metric";
}

std::string basis_of(const result& judged) {
    return basis_of(judged.outcome, judged.stable == false, judged.metrics);
}

std::string why_unconfirmed(const metric& judged) {
    if (judged.outcome == verdict::fail || judged.is_confirmed()) return "";
    if (judged.outcome != verdict::pass) return judged.reason;
    const bool has_band = judged.expected && judged.expected->kind == oracle_kind::approximate;
    return has_band ? "the model's band is too wide" : "it only met a bound";
}

std::vector<std::string> unconfirmed_among(const std::vector<std::string>& required,
                                           const std::vector<metric>& metrics) {
    std::vector<std::string> missing;
    for (const std::string& name : required) {
        const metric* const judged = find_metric(metrics, name);
        if (judged == nullptr || !judged->is_confirmed()) missing.push_back(name);
    }
    return missing;
}

}  // namespace crosspoint::tb
