#pragma once

#include <crosspoint/tb/scenario.hpp>

#include <cstddef>
#include <string>
#include <vector>

namespace crosspoint::explore {

/// A key and the values that it takes, each in its one canonical spelling.
struct axis {
    std::string key;
    std::vector<std::string> values{};
    std::string origin{};  ///< "FILE:LINE", or empty.
};

/// The points of a sweep: each combination of the keys' values, in the order of the manual's keys
/// with the last changing fastest. A key is left out of the points that it does not apply to, and
/// points that then coincide count once.
class sweep_plan {
public:
    /// Beside scenario keys, `written` may hold `method` and `together`. Throws
    /// std::invalid_argument for a value or key that is of use at no point, for too many points,
    /// and if no point is valid. Other invalid points stay, and fail when they run.
    explicit sweep_plan(tb::settings written);

    [[nodiscard]] std::size_t size() const { return points_.size(); }
    [[nodiscard]] tb::settings settings_of(std::size_t point) const;
    /// Every key that was given, those with one value too.
    [[nodiscard]] const std::vector<axis>& axes() const { return axes_; }
    /// Keys that step together, in place of being combined.
    [[nodiscard]] const std::vector<std::string>& together() const { return together_; }
    [[nodiscard]] const std::string& method() const { return method_; }
    /// For the user: which keys were left out of some points.
    [[nodiscard]] const std::vector<std::string>& notes() const { return notes_; }
    /// A hash of the method, the points and the contents of the files that they read.
    [[nodiscard]] const std::string& fingerprint() const { return fingerprint_; }

private:
    using choice = std::vector<int>;  // For each axis, the index of a value, or `left_out`.
    static constexpr int left_out = -1;

    [[nodiscard]] tb::settings settings_of(const choice& chosen) const;
    [[nodiscard]] std::vector<choice> combinations() const;
    void leave_scale_to_traces(choice& chosen) const;
    void keep_distinct(std::vector<choice> candidates);
    [[nodiscard]] std::string hash() const;

    std::string method_;
    std::vector<std::string> together_;
    std::vector<axis> axes_;
    std::vector<choice> points_;
    std::vector<std::string> notes_;
    std::string fingerprint_;
};

}  // namespace crosspoint::explore
