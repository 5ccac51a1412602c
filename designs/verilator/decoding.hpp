#pragma once

#include <filesystem>
#include <string>
#include <vector>

/// Verilator takes UTF-16's byte-order mark for the end of its input, without a word, and CR for
/// nothing. So it is given decoded copies of such files.
namespace crosspoint::designs {

/// Whether the file is in UTF-16, or ends its lines in CR alone.
bool needs_decoding(const std::filesystem::path& file);

/// In UTF-8, with LF. The bytes of a legacy code page, as in a comment, pass as they are.
std::string decoded_text(const std::filesystem::path& file);

struct found_source {
    std::size_t folder = 0;      ///< Its place among the search folders.
    std::filesystem::path name;  ///< Within that folder.
};

/// The includes and library modules that `files` may lead Verilator to: each file that a string in
/// them names, or a word with ".sv" or ".v", and so on from those.
std::vector<found_source> sources_named_in(std::vector<std::filesystem::path> files,
                                           const std::vector<std::filesystem::path>& folders);

}  // namespace crosspoint::designs
