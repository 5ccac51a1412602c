#include "support/text/zstd_stream.hpp"

#include <zstd.h>

#include <new>
#include <utility>

namespace crosspoint::support {

bool zstd_stream::starts(std::string_view head) {
    // Parallel packers begin with a frame that is to be skipped.
    const bool skips =
        head.size() == 4 && (head[0] & 0xf0) == 0x50 && head.ends_with("\x2a\x4d\x18");
    return skips || head == "\x28\xb5\x2f\xfd";
}

zstd_stream::zstd_stream(std::string head)
    : context_(ZSTD_createDCtx(), &ZSTD_freeDCtx), packed_(std::move(head)) {
    if (!context_) throw std::bad_alloc();
}

std::optional<std::size_t> zstd_stream::read(std::span<char> into, const supplier& more) {
    ZSTD_outBuffer out{into.data(), into.size(), 0};
    while (out.pos < out.size) {
        if (used_ == packed_.size()) {
            packed_.resize(ZSTD_DStreamInSize());
            packed_.resize(more(packed_));
            used_ = 0;
            if (packed_.empty() && !inside_frame_) break;
        }
        ZSTD_inBuffer in{packed_.data(), packed_.size(), used_};
        const std::size_t before = out.pos;
        const std::size_t status = ZSTD_decompressStream(context_.get(), &out, &in);
        if (ZSTD_isError(status) != 0) {
            // Asking again at the end of a cut frame counts as an error, but is no damage.
            if (packed_.empty()) break;
            return std::nullopt;
        }
        used_ = in.pos;
        inside_frame_ = status != 0;
        if (packed_.empty() && out.pos == before) break;
    }
    return out.pos;
}

}  // namespace crosspoint::support
