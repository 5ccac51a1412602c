#include "traffic/sizes/size_mix.hpp"

#include <charconv>
#include <cmath>
#include <stdexcept>
#include <string>

#include "support/text/fields.hpp"
#include "support/text/quantity.hpp"

namespace crosspoint::traffic {

size_mix parse_size_mix(std::string_view text) {
    if (text == "imix") return {{40, 7}, {576, 4}, {1500, 1}};
    size_mix mix;
    for (const std::string& term : support::split_list(text, '+')) {
        double weight = 0;
        const auto [end, error] = std::from_chars(term.data(), term.data() + term.size(), weight,
                                                  std::chars_format::fixed);
        if (error != std::errc{} || *end != 'x') return {};
        const std::optional<support::quantity> size = support::parse_quantity(end + 1);
        if (!size || (size->unit.measures != support::dimension::none &&
                      size->unit.measures != support::dimension::bytes)) {
            return {};
        }
        mix.push_back({size->value, weight});
    }
    return mix;
}

double mean_size(const size_mix& mix) {
    double weights = 0;
    double sizes = 0;
    for (const auto& [size, weight] : mix) {
        if (!(size >= 0 && weight >= 0))
            throw std::invalid_argument("has a weight or size that is negative, or no number");
        sizes += weight * size;
        weights += weight;
    }
    if (sizes <= 0 || !std::isfinite(sizes))
        throw std::invalid_argument("needs a mean that is above 0 and finite");
    return sizes / weights;
}

}  // namespace crosspoint::traffic
