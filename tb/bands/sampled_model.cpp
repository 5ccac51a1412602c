#include "tb/bands/sampled_model.hpp"

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

namespace crosspoint::tb {
namespace {

constexpr std::size_t sample_width = sampled_model::row_width;

// The nearest samples, and the nearest that are at least as close to saturation, where errors grow.
constexpr std::ptrdiff_t nearest_for_delay = 7;
constexpr std::ptrdiff_t nearest_for_loss = 5;
constexpr std::ptrdiff_t harder_samples = 3;

// Each end moves out by a share of the errors' span, and by a fixed amount. These and the weights
// below were chosen so that few samples lie outside the band that the others give them.
constexpr double span_margin = 0.1;
constexpr double fixed_margin = 0.1;
// Errors that differ widely are also less predictable, so a delay then gets twice the margin,
// and a loss no band.
constexpr double doubtful_width = 1.5;
constexpr double widest_sampled_band = 4;

struct near_sample {
    double distance;
    bool is_harder;
    double error;
};

double distance_between(const likeness& place, std::span<const float> sample,
                        sampled_metric metric) {
    const std::array<double, likeness::traits> weights{
        1, 0.7, 2, 0.18, 0.25, 0.8, 1, 1.5, 2, metric == sampled_metric::loss ? 1.5 : 0.15};
    double sum = 0;
    for (std::size_t trait = 0; trait < likeness::traits; ++trait) {
        const double own = place.values.at(trait);
        const double other = sample[trait];
        double gap = (own - other) / 100;
        if (trait <= likeness::pattern) gap = own == other ? 0 : 1;
        // A share of time matters more as it nears 1.
        if (trait >= likeness::load && trait < likeness::rarity)
            gap = std::log((110 - own) / (110 - other));
        sum += std::pow(weights.at(trait) * gap, 2);
    }
    return std::sqrt(sum);
}

template <class Traits>
double stress_of(const Traits& traits) {
    return std::max(traits[likeness::busiest_queue], traits[likeness::busiest_output]);
}

std::vector<near_sample> samples_near(const sampled_model& model, const likeness& place,
                                      sampled_metric metric) {
    const std::size_t column = sampled_model::column_of(metric);
    std::vector<near_sample> all;
    for (std::size_t start = 0; start + sample_width <= model.measured.size();
         start += sample_width) {
        const std::span<const float> row = model.measured.subspan(start, sample_width);
        const double distance = distance_between(place, row, metric);
        if (distance > model.reach) continue;
        all.push_back({distance, stress_of(row) >= stress_of(place.values), row[column] / 1e3});
    }
    std::stable_sort(all.begin(), all.end(),
                     [](const auto& a, const auto& b) { return a.distance < b.distance; });
    const std::ptrdiff_t nearest_samples =
        metric == sampled_metric::loss ? nearest_for_loss : nearest_for_delay;
    std::vector<near_sample> chosen;
    std::ptrdiff_t harder = 0;
    for (const near_sample& each : all) {
        if (std::ssize(chosen) >= nearest_samples && !each.is_harder) continue;
        chosen.push_back(each);
        harder += each.is_harder ? 1 : 0;
        if (std::ssize(chosen) >= nearest_samples && harder >= harder_samples) return chosen;
    }
    return {};
}

}  // namespace

settings sampled_model::sample(unsigned index, unsigned seed) const {
    traffic::random_stream stream(seed, name, index);
    return draw(stream);
}

settings sampled_model::lossy_sample(unsigned index) const {
    traffic::random_stream stream(1, name + " with loss", index);
    settings written = draw(stream);
    const double cells = 3 * std::pow(16, stream.below(1001) / 1000.0);
    return written.set("buffer", std::to_string(std::lround(cells)));
}

std::optional<interval> band_near(const sampled_model& model, const likeness& place,
                                  sampled_metric metric) {
    const std::vector<near_sample> near = samples_near(model, place, metric);
    if (near.empty()) return std::nullopt;
    interval errors{HUGE_VAL, -HUGE_VAL};
    for (const near_sample& each : near) {
        if (std::isnan(each.error)) return std::nullopt;
        errors = {std::min(errors.low, each.error), std::max(errors.high, each.error)};
    }
    // A band always holds the model's own value, so a biased model cannot have a narrow one.
    const auto widened = [&](double margin) {
        return interval{std::exp(std::min(0.0, errors.low - margin)),
                        std::exp(std::max(0.0, errors.high + margin))};
    };
    const double margin = span_margin * (errors.high - errors.low) + fixed_margin;
    interval band = widened(margin);
    if (band.high <= doubtful_width * band.low) return band;
    if (metric == sampled_metric::loss) return std::nullopt;
    band = widened(2 * margin);
    if (band.high > widest_sampled_band * band.low) return std::nullopt;
    return band;
}

}  // namespace crosspoint::tb
