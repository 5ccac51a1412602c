#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>

#include "support/text/zstd_stream.hpp"

struct gzFile_s;

namespace crosspoint::support {

/// The bytes of a user's file, in order, unpacked on the way if it is packed with gzip or zstd. Its
/// content decides that, never its name. Every failure throws std::invalid_argument that starts
/// with the file's name.
class input_file {
public:
    /// Whether a named pipe may get its writer at any later time, as from a live capture.
    enum class writer { prompt, awaited };

    /// Refuses a folder, a missing file, other archives, and a named pipe whose `prompt`
    /// writer has not opened it within half a second.
    explicit input_file(const std::filesystem::path& path, writer of_pipe = writer::prompt);

    /// The next `count` bytes, which stay unread; fewer only at the end.
    std::string_view peek(std::size_t count);
    /// Fills `into` and returns the number of bytes, which is smaller only at the end.
    std::size_t read(std::span<char> into);

    /// A file of the next `count` bytes, which stay unread. It is `cut_short` if there are more.
    input_file sample(std::size_t count);

    /// Whether the end was reached in the middle of packed data.
    [[nodiscard]] bool cut_short() const { return cut_short_; }
    /// Throws if it was.
    void require_whole() const;
    /// "gzip" or "zstd", for a message about packed data.
    [[nodiscard]] std::string_view packing() const { return zstd_ ? "zstd" : "gzip"; }
    [[nodiscard]] const std::string& name() const { return name_; }
    /// "NAME: problem", to throw.
    [[nodiscard]] std::invalid_argument error(std::string_view problem) const;

private:
    struct closer {
        void operator()(gzFile_s* file) const;
    };
    input_file() = default;
    std::size_t unpack(std::span<char> into);
    std::size_t read_through_zlib(std::span<char> into);
    void refuse_archives();

    std::string name_;
    std::unique_ptr<gzFile_s, closer> file_;
    std::optional<zstd_stream> zstd_;
    std::string peeked_;
    bool cut_short_ = false;
};

}  // namespace crosspoint::support
