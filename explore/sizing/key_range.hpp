#pragma once

#include <crosspoint/explore/size.hpp>

#include <cstdint>
#include <vector>

namespace crosspoint::explore {

/// The values that a key may take, numbered from the most wanted: the smallest, or the largest
/// load.
class key_range {
public:
    /// Refuses a key that cannot be sized, or that does not apply to `base`.
    key_range(tb::settings base, std::string key);

    /// Gives loads three significant digits, where two are all that a simulation can tell apart.
    void make_fine();

    /// Of the whole number nearest to `value`, for a key that takes them all.
    [[nodiscard]] std::int64_t index_of(double value) const;
    [[nodiscard]] std::int64_t count() const { return count_; }
    [[nodiscard]] double at(std::int64_t index) const;
    /// Where to begin, and how far to step, when no oracle has a guess.
    [[nodiscard]] std::int64_t blind_start() const;
    [[nodiscard]] std::int64_t blind_step() const { return is_load() ? 8 : 1; }

    [[nodiscard]] bool is_load() const { return key_ == "load"; }
    [[nodiscard]] bool is_buffer() const { return key_.ends_with("buffer"); }
    /// Whether a goal gets easier along the range. A greater buffer, say, only adds to delay.
    [[nodiscard]] bool eases(const goal& wanted) const;

    /// Throws std::invalid_argument if that is no valid scenario. Infinity is an unlimited buffer.
    [[nodiscard]] tb::scenario scenario_at(double value) const;
    /// At some valid value.
    [[nodiscard]] const tb::scenario& example() const { return example_; }

private:
    [[nodiscard]] tb::scenario find_example() const;
    void list_loads(int digits);

    tb::settings base_;
    std::string key_;
    tb::scenario example_;
    double least_ = 0;
    double most_ = 0;
    std::int64_t count_ = 0;
    std::vector<double> listed_;  // Empty for all whole numbers from the least.
};

/// As a user would write it.
std::string value_text(double value);

}  // namespace crosspoint::explore
