#include "designs/library/library.hpp"

#include <fmt/core.h>

#include <stdexcept>
#include <string>

#include "designs/verilator/cache.hpp"
#include "support/output_file.hpp"

namespace crosspoint::designs {

std::filesystem::path library_folder() {
    std::string contents;
    for (const library_file& each : library_files()) (contents += each.name) += each.text;
    std::filesystem::path folder = cache_folder() / ("library-" + fingerprint(contents));
    try {
        std::filesystem::create_directories(folder);
        for (const library_file& each : library_files()) {
            if (std::filesystem::exists(folder / each.name)) continue;
            support::output_file out{folder / each.name};
            out.write(each.text);
            out.commit_if_absent();
        }
    } catch (const std::runtime_error& problem) {
        throw std::invalid_argument(
            fmt::format("cannot use the cache {}: {}. Set CROSSPOINT_CACHE to a folder of yours",
                        folder.parent_path().string(), problem.what()));
    }
    return folder;
}

}  // namespace crosspoint::designs
