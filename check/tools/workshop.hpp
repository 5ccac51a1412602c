#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "support/process.hpp"
#include "support/scratch_folder.hpp"

/// Where Yosys, ABC and OpenSTA run. Their scripts name only files of ours, with fixed names, in
/// the current folder. So no user's path can become a command, and a Yosys in WebAssembly, which
/// sees that folder alone, works too.
namespace crosspoint::check {

/// A temporary folder, which goes with the object.
class workshop {
public:
    [[nodiscard]] const std::filesystem::path& folder() const { return folder_.path(); }
    void write(std::string_view name, std::string_view bytes) const;
    /// Removes the file, and returns what it held: nothing, if there was none.
    [[nodiscard]] std::string take(std::string_view name) const;
    [[nodiscard]] support::program_result run(const std::filesystem::path& tool,
                                              const std::vector<std::string>& arguments,
                                              unsigned cpu_seconds) const;

private:
    support::scratch_folder folder_;
};

/// The end of a tool's output, for a message: each line follows a line end.
std::string last_lines(const std::string& output);

/// CPU seconds of this process and of the tools that it has waited for.
double cpu_seconds_used();

}  // namespace crosspoint::check
