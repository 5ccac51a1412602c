#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>

struct gzFile_s;

namespace crosspoint::support {

/// The bytes of a user's file, in order, unpacked on the way if it is gzipped. Its content decides
/// that, never its name. Every failure throws std::invalid_argument that starts with the file's
/// name.
class input_file {
public:
    /// Whether a named pipe may get its writer at any later time, as from a live capture.
    enum class writer { prompt, awaited };

    /// Refuses a folder, a missing file, archives other than gzip, and a named pipe whose `prompt`
    /// writer has not opened it within half a second.
    explicit input_file(const std::filesystem::path& path, writer of_pipe = writer::prompt);

    /// The next `count` bytes, which stay unread; fewer only at the end.
    std::string_view peek(std::size_t count);
    /// Fills `into` and returns the number of bytes, which is smaller only at the end.
    std::size_t read(std::span<char> into);

    /// Whether the end was reached in the middle of a gzip stream.
    [[nodiscard]] bool cut_short() const { return cut_short_; }
    [[nodiscard]] const std::string& name() const { return name_; }
    /// "NAME: problem", to throw.
    [[nodiscard]] std::invalid_argument error(std::string_view problem) const;

private:
    struct closer {
        void operator()(gzFile_s* file) const;
    };
    std::size_t unpack(std::span<char> into);
    void refuse_archives();

    std::string name_;
    std::unique_ptr<gzFile_s, closer> file_;
    std::string peeked_;
    bool cut_short_ = false;
};

}  // namespace crosspoint::support
