#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "designs/file/rtl_module.hpp"

namespace crosspoint::designs {

/// How Verilator is asked to read a design.
///
/// Verilator cuts a path at a space and expands `$` in it. So a path with any unusual character is
/// given to it as a link with a plain name, and `restore` puts the user's path back in its output.
/// The same goes for the copies of decoding.hpp, which stand first on the search path.
class invocation {
public:
    explicit invocation(const rtl_sources& sources);

    /// All but the choice of output.
    [[nodiscard]] const std::vector<std::string>& arguments() const { return arguments_; }
    /// Where includes and modules are looked for, as the user wrote them.
    [[nodiscard]] const std::vector<std::filesystem::path>& search_folders() const {
        return search_folders_;
    }

    /// Creates the links and the copies in the folder where Verilator will run.
    void link_into(const std::filesystem::path& folder) const;
    [[nodiscard]] std::string restore(std::string text) const;

private:
    std::string link_to(const std::filesystem::path& path, const std::string& extension);
    std::string plain(const std::filesystem::path& folder);

    std::vector<std::string> arguments_;
    std::vector<std::filesystem::path> files_, search_folders_;
    assignments links_;
};

}  // namespace crosspoint::designs
