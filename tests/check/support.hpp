#pragma once

#include <filesystem>
#include <string>

#include "check/report/check.hpp"

namespace crosspoint::check {

inline const std::string every_promise =
    R"(promises = ["work-conserving", "starvation-free", "fair"])"
    "\n";
inline const std::string scheduler_promises =
    R"(promises = ["non-idling", "starvation-free", "fair"])"
    "\n";

/// A folder of a user's files, with links `examples` and `rtl` to ours. It goes with the object.
class workspace {
public:
    explicit workspace(const std::string& name_prefix = "crosspoint");
    ~workspace();
    workspace(const workspace&) = delete;
    workspace& operator=(const workspace&) = delete;

    [[nodiscard]] const std::filesystem::path& folder() const { return folder_; }
    /// Returns the file's path.
    std::string write(const std::string& name, const std::string& text) const;

    /// Checks that arbiter file, at default settings unless `random_steps` is given.
    check_result check(const std::string& toml,
                       std::optional<std::uint64_t> random_steps = {}) const;
    /// The message with which it is refused; empty if it is not.
    [[nodiscard]] std::string refusal(const std::string& toml) const;

private:
    std::filesystem::path folder_;
};

/// The names of the properties that failed, between spaces.
std::string failed(const check_result& result);

}  // namespace crosspoint::check
