#include "support/text/input_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <unistd.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <new>
#include <system_error>
#include <utility>

namespace crosspoint::support {

void input_file::closer::operator()(gzFile_s* file) const {
    gzclose(file);
}

input_file::input_file(const std::filesystem::path& path, writer of_pipe) : name_(path.string()) {
    constexpr int patience_ms = 500;
    std::error_code ignored;
    if (std::filesystem::is_directory(path, ignored)) throw error("is a folder, not a file");
    const bool hurries = of_pipe == writer::prompt && std::filesystem::is_fifo(path, ignored);
    pollfd opened{open(name_.c_str(), O_RDONLY | O_CLOEXEC | (hurries ? O_NONBLOCK : 0)), POLLIN,
                  0};
    if (opened.fd < 0) throw error("cannot be opened: " + std::generic_category().message(errno));
    const bool silent = hurries && poll(&opened, 1, patience_ms) == 0;
    fcntl(opened.fd, F_SETFL, 0);
    file_.reset(gzdopen(opened.fd, "rb"));
    if (!file_) {
        close(opened.fd);
        throw std::bad_alloc();
    }
    gzbuffer(file_.get(), 1U << 16);
    // A read waits for a writer that is slow, and ends at once if there is none.
    if (silent && peek(1).empty()) throw error("is a pipe that nothing writes to");
    if (zstd_stream::starts(peek(4))) zstd_.emplace(std::exchange(peeked_, {}));
    refuse_archives();
}

void input_file::refuse_archives() {
    using namespace std::string_view_literals;
    static constexpr std::array archives{
        std::pair{"\xfd\x37zXZ\0"sv, "is packed with xz; unpack it, or use gzip or zstd"},
        std::pair{"\x04\x22\x4d\x18"sv, "is packed with lz4; unpack it, or use gzip or zstd"},
        std::pair{"BZh91AY&SY"sv, "is packed with bzip2; unpack it, or use gzip or zstd"},
        std::pair{"7z\xbc\xaf"sv, "is a 7-Zip archive; unpack it"},
        std::pair{"\x1f\x9d"sv, "is packed with compress; unpack it with gunzip"},
        std::pair{"PK\3\4"sv, "is a zip archive or a workbook; unpack it, or save it as CSV"},
        std::pair{"\xd0\xcf\x11\xe0"sv, "is an Excel workbook; save it as CSV"}};
    for (const auto& [signature, problem] : archives)
        if (peek(signature.size()) == signature) throw error(problem);
}

std::string_view input_file::peek(std::size_t count) {
    // In steps, since most files are far shorter than a sample.
    constexpr std::size_t least_step = 1U << 12;
    for (std::size_t held = peeked_.size(); held < count; held = peeked_.size()) {
        const std::size_t wanted = std::min(count, 2 * held + least_step);
        peeked_.resize(wanted);
        peeked_.resize(held + unpack(std::span(peeked_).subspan(held)));
        if (peeked_.size() < wanted) break;
    }
    return std::string_view(peeked_).substr(0, count);
}

std::size_t input_file::read(std::span<char> into) {
    const std::size_t held = peeked_.copy(into.data(), into.size());
    peeked_.erase(0, held);
    return held + unpack(into.subspan(held));
}

input_file input_file::sample(std::size_t count) {
    input_file head;
    head.name_ = name_;
    head.peeked_ = peek(count);
    head.cut_short_ = cut_short_ || head.peeked_.size() == count;
    return head;
}

void input_file::require_whole() const {
    if (cut_short_) throw error(fmt::format("its {} data is truncated", packing()));
}

std::size_t input_file::unpack(std::span<char> into) {
    if (into.empty() || !file_) return 0;
    if (!zstd_) return read_through_zlib(into);
    const std::optional<std::size_t> count =
        zstd_->read(into, [this](std::span<char> packed) { return read_through_zlib(packed); });
    if (!count) throw error("its zstd data is damaged, or needs a window of over 128 MiB");
    cut_short_ = cut_short_ || (*count < into.size() && zstd_->is_inside_frame());
    return *count;
}

// zlib passes on unchanged what is not gzipped.
std::size_t input_file::read_through_zlib(std::span<char> into) {
    const std::size_t count = gzfread(into.data(), 1, into.size(), file_.get());
    if (count == into.size()) return count;
    int status = Z_OK;
    gzerror(file_.get(), &status);
    if (status == Z_ERRNO) throw error("cannot be read: " + std::generic_category().message(errno));
    if (status != Z_OK && status != Z_BUF_ERROR) throw error("its gzip data is damaged");
    cut_short_ = cut_short_ || status == Z_BUF_ERROR;
    return count;
}

std::invalid_argument input_file::error(std::string_view problem) const {
    return std::invalid_argument(fmt::format("{}: {}", name_, problem));
}

}  // namespace crosspoint::support
