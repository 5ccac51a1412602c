#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

struct ZSTD_DCtx_s;

namespace crosspoint::support {

/// Unpacks Zstandard frames, one after another, in constant memory.
class zstd_stream {
public:
    /// Fills its argument with packed bytes and returns their number, which is 0 at the end.
    using supplier = std::function<std::size_t(std::span<char>)>;

    /// Whether a file that starts with these four bytes is one.
    static bool starts(std::string_view head);

    /// `head` has been read from the file already.
    explicit zstd_stream(std::string head);

    /// The number of bytes, which is smaller only at the end. Nothing if the data is damaged.
    std::optional<std::size_t> read(std::span<char> into, const supplier& more);
    [[nodiscard]] bool is_inside_frame() const { return inside_frame_; }

private:
    std::unique_ptr<ZSTD_DCtx_s, std::size_t (*)(ZSTD_DCtx_s*)> context_;
    std::string packed_;
    std::size_t used_ = 0;
    bool inside_frame_ = false;
};

}  // namespace crosspoint::support
