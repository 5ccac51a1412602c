#include "tb/bands/calibrated_model.hpp"

#include <algorithm>
#include <cmath>

#include "tb/prediction.hpp"

namespace crosspoint::tb {
namespace {

constexpr double unit = 1e-4;

// The band spans the model's value and every corner's error, with two standard errors each. The
// error may peak inside the cell, so each end then moves out by half of the errors' own span.
constexpr double standard_errors = 2;
constexpr double margin = 0.5;
// A band wider than this factor would confirm nothing.
constexpr double widest_band = 10;

// The lines on either side, which are the same one for a coordinate on it.
std::optional<interval> lines_around(const grid_axis& axis, double coordinate) {
    const auto above =
        std::lower_bound(axis.lines.begin(), axis.lines.end(), coordinate * (1 - 1e-9));
    if (above == axis.lines.end()) return std::nullopt;
    if (*above <= coordinate * (1 + 1e-9)) return interval{*above, *above};
    if (above == axis.lines.begin()) return std::nullopt;
    return interval{above[-1], *above};
}

void include(interval& range, double value, double reach) {
    range = {std::min(range.low, value - reach), std::max(range.high, value + reach)};
}

}  // namespace

std::optional<interval> band_at(const calibrated_model& model, const grid_point& point,
                                const std::string& metric) {
    const auto named = std::find(model.metrics.begin(), model.metrics.end(), metric);
    if (named == model.metrics.end()) return std::nullopt;
    std::vector<interval> cell;
    std::size_t missing = 1;
    for (std::size_t axis = 0; axis < point.size(); ++axis) {
        const std::optional<interval> lines = lines_around(model.axes[axis], point[axis]);
        if (!lines) return std::nullopt;
        cell.push_back(*lines);
        if (lines->low < lines->high) missing *= 2;
    }

    const std::size_t width = point.size() + 2 * model.metrics.size();
    const std::size_t column = point.size() + 2 * (named - model.metrics.begin());
    const auto is_end = [](const interval& lines, double at) {
        return at == lines.low || at == lines.high;
    };
    interval errors;
    interval band;
    for (std::size_t start = 0; start + width <= model.measured.size(); start += width) {
        const std::span<const double> row = model.measured.subspan(start, width);
        if (!std::equal(cell.begin(), cell.end(), row.begin(), is_end) || std::isnan(row[column]))
            continue;
        include(errors, unit * row[column], 0);
        include(band, unit * row[column], standard_errors * unit * row[column + 1]);
        --missing;
    }
    const double extra = margin * (errors.high - errors.low);
    const interval factors{std::exp(band.low - extra), std::exp(band.high + extra)};
    if (missing > 0 || factors.high > widest_band * factors.low) return std::nullopt;
    return factors;
}

void offer_calibrated(const calibrated_model& model, const scenario& subject, prediction& theory) {
    model_values values;
    if (!theory.attempt([&] { values = model.solve(subject); })) return;
    const std::optional<grid_point> point = model.locate(subject);
    for (const std::string& name : model.metrics) {
        if (!values.metrics.contains(name)) continue;
        const double value = values.metrics.at(name);
        std::optional<interval> accept = point ? band_at(model, *point, name) : std::nullopt;
        if (accept) accept = {value * accept->low, value * accept->high};
        theory.offer(name, approximate(value, model.title, accept, values.residual));
    }
    theory.distributions.merge(values.distributions);
}

grid_point draw_point(const calibrated_model& model, traffic::random_stream& stream) {
    grid_point point;
    for (const grid_axis& axis : model.axes) {
        const auto cells = static_cast<unsigned>(axis.lines.size() - 1);
        const unsigned cell = cells > 0 ? stream.below(cells) : 0;
        const double low = axis.lines[cell];
        const double high = axis.lines[std::min(cell + 1, cells)];
        const double share = stream.below(1000) / 999.0;
        double at = low + share * (high - low);
        if (high == endless) at = share < 0.5 ? low * (1 + 8 * share) : endless;
        point.push_back(axis.whole ? std::round(at) : at);
    }
    return point;
}

}  // namespace crosspoint::tb
