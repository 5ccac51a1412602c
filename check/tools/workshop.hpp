#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "support/process.hpp"

/// Where Yosys, ABC and OpenSTA run. Their scripts name only files of ours, with fixed names, in
/// the current folder. So no user's path can become a command, and a Yosys in WebAssembly, which
/// sees that folder alone, works too.
namespace crosspoint::check {

/// A temporary folder, which goes with the object. Failures throw std::invalid_argument.
class workshop {
public:
    workshop();
    ~workshop();
    workshop(const workshop&) = delete;
    workshop& operator=(const workshop&) = delete;

    [[nodiscard]] const std::filesystem::path& folder() const { return folder_; }
    void write(std::string_view name, std::string_view bytes) const;
    /// Removes the file, and returns what it held: nothing, if there was none.
    [[nodiscard]] std::string take(std::string_view name) const;
    [[nodiscard]] support::program_result run(const std::filesystem::path& tool,
                                              const std::vector<std::string>& arguments,
                                              unsigned cpu_seconds) const;

private:
    std::filesystem::path folder_;
};

/// The first of `names` on PATH. Throws std::invalid_argument that names the Debian package.
std::filesystem::path require_tool(const std::vector<std::string_view>& names,
                                   std::string_view title, std::string_view package);

/// What `make` returned for the same `inputs` before, if the cache has it; `make` is called if not.
std::string remembered(std::string_view kind, const std::string& inputs,
                       const std::function<std::string()>& make);

/// The end of a tool's output, for a message: each line follows a line end.
std::string last_lines(const std::string& output);

/// CPU seconds of this process and of the tools that it has waited for.
double cpu_seconds_used();

}  // namespace crosspoint::check
