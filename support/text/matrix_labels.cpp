#include "support/text/matrix_labels.hpp"

#include <algorithm>
#include <map>

#include "support/text/number.hpp"
#include "support/text/unicode.hpp"

namespace crosspoint::support {
namespace {

std::string bare_name(std::string_view label) {
    std::string name = lower_case(label);
    for (const std::string_view word :
         {"from", "to", "input", "output", "in", "out", "src", "dst"}) {
        if (name.starts_with(word) && name.find_first_of(" _-:", word.size()) == word.size()) {
            return std::string(trimmed(std::string_view(name).substr(word.size() + 1)));
        }
    }
    return name;
}

bool looks_like_an_address(std::string_view label) {
    return std::count(label.begin(), label.end(), '.') == 3 ||
           std::count(label.begin(), label.end(), ':') >= 2;
}

}  // namespace

std::vector<std::size_t> order_by_number(std::span<const std::string> labels) {
    std::map<long double, std::size_t> numbered;
    std::string first_stem;
    for (std::size_t at = 0; at < labels.size(); ++at) {
        const std::string_view label = labels[at];
        const std::size_t digits = label.find_last_not_of("0123456789") + 1;
        const std::string stem = lower_case(trimmed(label.substr(0, digits)));
        if (at == 0) first_stem = stem;
        const auto number = parse_number(label.substr(digits));
        if (!number || stem != first_stem || looks_like_an_address(label) ||
            !numbered.emplace(number->value, at).second) {
            return {};
        }
    }
    std::vector<std::size_t> order;
    order.reserve(labels.size());
    for (const auto& [number, at] : numbered) order.push_back(at);
    return order;
}

std::vector<std::size_t> places_by_name(std::span<const std::string> labels,
                                        std::span<const std::string> model) {
    std::map<std::string, std::size_t> unused;
    for (std::size_t at = 0; at < labels.size(); ++at) unused.emplace(bare_name(labels[at]), at);
    std::vector<std::size_t> places;
    for (const std::string& wanted : model) {
        const auto found = unused.extract(bare_name(wanted));
        places.push_back(found ? found.mapped() : no_place);
    }
    return places;
}

std::vector<std::size_t> order_by_name(std::span<const std::string> labels,
                                       std::span<const std::string> model) {
    std::vector<std::size_t> order = places_by_name(labels, model);
    if (labels.size() != model.size() || std::count(order.begin(), order.end(), no_place) > 0) {
        order.clear();
    }
    return order;
}

bool count_up(std::span<const std::string> labels) {
    const std::size_t first = !labels.empty() && labels.front() == "0" ? 0 : 1;
    for (std::size_t at = 0; at < labels.size(); ++at) {
        if (labels[at] != std::to_string(first + at)) return false;
    }
    return !labels.empty();
}

bool name_the_same(std::string_view one, std::string_view other) {
    return bare_name(one) == bare_name(other);
}

bool names_a_total(std::string_view label) {
    const std::string name = lower_case(label);
    return name == "total" || name == "totals" || name == "grand total" || name == "sum" ||
           name == "all";
}

}  // namespace crosspoint::support
