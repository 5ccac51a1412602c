#include "explore/sizing/key_range.hpp"

#include <crosspoint/traffic/cell.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "support/text/unicode.hpp"
#include "tb/scenario/catalogue.hpp"

namespace crosspoint::explore {
namespace {

constexpr double largest_buffer = 1'000'000;
constexpr double largest_load = 100;
constexpr int least_load_exponent = -6;
constexpr double speedup_steps = 20;  // In each whole number.

}  // namespace

const std::vector<std::string>& sizable_keys() {
    static const std::vector<std::string> keys{"buffer",   "output-buffer", "iterations", "queues",
                                               "channels", "planes",        "speedup",    "load"};
    return keys;
}

std::string value_text(double value) {
    return std::isinf(value) ? "unlimited" : fmt::format("{}", value);
}

key_range::key_range(tb::settings base, std::string key)
    : base_(std::move(base)), key_(std::move(key)) {
    const std::vector<std::string>& known = sizable_keys();
    if (std::count(known.begin(), known.end(), key_) == 0) {
        throw std::invalid_argument(fmt::format("size cannot find {}; it finds {}",
                                                support::in_quotes(key_), fmt::join(known, ", ")));
    }
    if (!base_.entries().contains("engine")) base_.set("engine", "fast");
    example_ = find_example();
    const std::vector<const tb::key*> declarations = tb::declarations_of(key_);
    const tb::key& declared =
        **std::find_if(declarations.begin(), declarations.end(),
                       [&](const tb::key* each) { return each->applies(example_); });
    // More iterations, queues, channels or planes than ports can do no more.
    const double ports = std::max(example_.count("ports"), example_.count("outputs"));
    least_ = declared.least;
    most_ = std::min(declared.most, is_buffer()
                                        ? (example_.has("trace") ? declared.most : largest_buffer)
                                    : is_load() ? largest_load
                                                : ports);
    if (is_load()) {
        list_loads(2);
    } else if (key_ == "speedup") {
        for (int step = 0; least_ + step / speedup_steps <= most_; ++step) {
            listed_.push_back((least_ * speedup_steps + step) / speedup_steps);
        }
    } else if (key_ == "queues") {
        for (unsigned queues = 1; queues <= example_.count("outputs"); ++queues) {
            if (example_.count("outputs") % queues == 0) listed_.push_back(queues);
        }
    }
    count_ = listed_.empty() ? std::llround(most_ - least_) + 1 : std::ssize(listed_);
}

// The least value may be too little for the other keys, as one channel is for many periodic
// sources.
tb::scenario key_range::find_example() const {
    try {
        return scenario_at(is_load() ? 0.5 : 1);
    } catch (const std::invalid_argument&) {
        if (key_ == "channels") return scenario_at(traffic::max_ports);
        if (key_ == "speedup") return scenario_at(2);
        throw;
    }
}

void key_range::list_loads(int digits) {
    listed_.clear();
    const int first = static_cast<int>(std::lround(std::pow(10, digits - 1)));
    for (int exponent = 2; exponent >= least_load_exponent; --exponent) {
        for (int mantissa = 10 * first - 1; mantissa >= first; --mantissa) {
            // One correctly rounded operation gives the double that prints as these digits.
            const int shift = digits - 1 - exponent;
            const double power = std::round(std::pow(10, std::abs(shift)));
            const double load = shift > 0 ? mantissa / power : mantissa * power;
            if (load <= most_) listed_.push_back(load);
        }
    }
    count_ = std::ssize(listed_);
}

void key_range::make_fine() {
    if (is_load()) list_loads(3);
}

double key_range::at(std::int64_t index) const {
    return listed_.empty() ? least_ + static_cast<double>(index) : listed_[index];
}

std::int64_t key_range::index_of(double value) const {
    return std::clamp<std::int64_t>(std::llround(value - least_), 0, count_ - 1);
}

std::int64_t key_range::blind_start() const {
    if (!is_load()) return 0;
    // A load at which the outputs are about half busy.
    const double channels = example_.has("channels") ? example_.count("channels") : 1;
    const double load =
        0.5 * std::min(1.0, channels * example_.count("outputs") / example_.count("ports"));
    return std::count_if(listed_.begin(), listed_.end(), [&](double each) { return each > load; });
}

bool key_range::eases(const goal& wanted) const {
    if (wanted.is_stability()) return true;
    const bool is_rate = wanted.metric == "throughput" || wanted.metric == "goodput";
    const bool falls = is_rate ? is_load() : wanted.metric.ends_with("loss") || !is_buffer();
    return falls == wanted.is_upper;
}

tb::scenario key_range::scenario_at(double value) const {
    return tb::scenario(tb::settings(base_).set(key_, value_text(value)));
}

}  // namespace crosspoint::explore
