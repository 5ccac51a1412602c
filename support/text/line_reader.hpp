#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

#include "support/text/input_file.hpp"

/// The one place that decodes users' text. It takes UTF-8 or UTF-16, with or without a byte-order
/// mark, and LF, CRLF or CR line ends in any mix. Errors are std::invalid_argument, and start with
/// "FILE: " or "FILE:LINE: ".
namespace crosspoint::support {

/// A whole file as valid UTF-8 with no byte-order mark, each line ended by '\n'. Refuses a folder,
/// a binary file, a legacy code page and more than `most_bytes`.
std::string read_text_file(const std::filesystem::path& path, std::size_t most_bytes = 16U << 20);

/// Streams lines in constant memory. Bytes of a legacy code page pass through unchanged.
class line_reader {
public:
    explicit line_reader(input_file file);

    /// The next line without its end, valid until the next call. If packed data stops short, the
    /// unfinished line is dropped, and `file().cut_short()` says so.
    std::optional<std::string_view> next();

    /// Of the line last returned, from 1.
    [[nodiscard]] std::uint64_t line() const { return line_; }
    /// Of the lines so far, as UTF-8 with one byte for each end.
    [[nodiscard]] std::uint64_t bytes() const { return bytes_; }
    [[nodiscard]] const input_file& file() const { return file_; }
    /// "FILE:LINE: problem", to throw.
    [[nodiscard]] std::invalid_argument error(std::uint64_t line, std::string_view problem) const;

private:
    enum class encoding { utf8, utf16_little, utf16_big };
    bool refill();

    input_file file_;
    encoding encoding_ = encoding::utf8;
    std::string undecoded_;
    std::string text_;
    std::size_t start_ = 0;
    bool after_carriage_return_ = false;
    std::uint64_t line_ = 0;
    std::uint64_t bytes_ = 0;
};

}  // namespace crosspoint::support
