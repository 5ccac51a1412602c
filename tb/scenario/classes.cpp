#include "tb/scenario/classes.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "rtl_models/classes/class_service.hpp"
#include "traffic/cell_class.hpp"

namespace crosspoint::tb {
namespace {

// Lets thirds be written as 0.33.
constexpr double share_rounding = 0.011;

bool has_traced_classes(const scenario& subject) {
    return subject.has("class-from") && !subject.is("class-from", "none");
}

void validate_class_shares(const scenario& subject) {
    if (has_traced_classes(subject))
        subject.refuse("class-shares", "does not go with `class-from`, which also sets the class");
    const std::vector<double>& shares = subject.reals("class-shares");
    if (shares.size() > traffic::max_classes) {
        subject.refuse("class-shares", fmt::format("has {} classes, and the most is {}",
                                                   shares.size(), traffic::max_classes));
    }
    const double sum = std::accumulate(shares.begin(), shares.end(), 0.0);
    if (std::abs(sum - 1) > share_rounding)
        subject.refuse("class-shares", fmt::format("must sum to 1, and these sum to {:.6g}", sum));
}

void validate_class_weights(const scenario& subject) {
    if (!has_classes(subject))
        subject.refuse("service", "= weighted needs `class-shares` or `class-from`");
    const std::vector<double>& weights = subject.reals("class-weights");
    if (weights.size() != 1 && weights.size() != class_count(subject)) {
        subject.refuse("class-weights", fmt::format("has {} values, but there are {} classes",
                                                    weights.size(), class_count(subject)));
    }
    const auto [least, most] = std::minmax_element(weights.begin(), weights.end());
    if (*most > *least * rtl::class_service::widest_weights)
        subject.refuse("class-weights", "must lie within a factor of a million of each other");
}

void validate_fanout(const scenario& subject) {
    if (fanout_of(subject) > subject.count("outputs")) {
        subject.refuse("fanout", fmt::format("must be at most the number of outputs, {}",
                                             subject.count("outputs")));
    }
    if (!subject.is("pattern", "uniform") || subject.has("rates")) {
        subject.refuse("fanout", "draws its outputs uniformly, so it needs `pattern` = uniform");
    }
    if (subject.has("length-matrix"))
        subject.refuse("fanout", "does not go with `length-matrix`, which has one output a packet");
}

}  // namespace

std::vector<key> class_keys() {
    key service{.name = "service",
                .type = key_type::choice,
                .choices = {"strict", "weighted"},
                .fallback = "strict",
                .when = {{"class-shares"}},
                .help = "The most urgent class first, or deficit round robin"};
    key traced_service = service;
    traced_service.when = {{"traffic", {"trace"}}};
    return {{.name = "class-shares",
             .type = key_type::reals,
             .most = 1,
             .help = "The share of the packets in each class, from the most urgent; up to 8"},
            service,
            traced_service,
            {.name = "class-weights",
             .type = key_type::reals,
             .excludes_least = true,
             .fallback = "1",
             .when = {{"service", {"weighted"}}},
             .help = "The classes' shares of a busy output, in any unit"}};
}

key fanout_key() {
    return {.name = "fanout",
            .type = key_type::integer,
            .least = 1,
            .most = traffic::max_ports,
            .fallback = "1",
            .when = {unless("traffic", {"trace"})},
            .help = "Outputs that each cell goes to, drawn uniformly"};
}

void validate_classes_and_fanout(const scenario& subject) {
    if (subject.has("class-shares")) validate_class_shares(subject);
    if (subject.has("class-weights")) validate_class_weights(subject);
    if (fanout_of(subject) > 1) validate_fanout(subject);
    for (const char* length : {"duration", "max-duration", "warmup"}) {
        constexpr auto longest = static_cast<std::int64_t>(traffic::classed_slots / 4);
        if (has_classes(subject) && subject.optional_integer(length).value_or(0) > longest)
            subject.refuse(length, fmt::format("must be at most {} with classes", longest));
    }
}

bool has_classes(const scenario& subject) {
    return subject.has("class-shares") || has_traced_classes(subject);
}

unsigned class_count(const scenario& subject) {
    if (has_traced_classes(subject)) return traffic::max_classes;
    return static_cast<unsigned>(std::max<std::size_t>(1, class_shares_of(subject).size()));
}

std::vector<double> class_shares_of(const scenario& subject) {
    if (!subject.has("class-shares")) return {};
    std::vector<double> shares = subject.reals("class-shares");
    const double sum = std::accumulate(shares.begin(), shares.end(), 0.0);
    for (double& share : shares) share /= sum;
    return shares;
}

std::vector<double> class_weights_of(const scenario& subject) {
    if (!subject.has("class-weights")) return {};
    std::vector<double> weights = subject.reals("class-weights");
    weights.resize(class_count(subject), weights.front());
    return weights;
}

}  // namespace crosspoint::tb
