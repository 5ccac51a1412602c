#include "support/text/line_reader.hpp"

#include <fmt/core.h>

#include <utility>

#include "support/text/unicode.hpp"

namespace crosspoint::support {
namespace {

constexpr std::size_t chunk_bytes = 1U << 16;
constexpr std::size_t longest_line = 1U << 20;
constexpr std::string_view byte_order_mark = "\xef\xbb\xbf";

// Whether `head` is ASCII in UTF-16, with the zero byte of each pair at `zero_at`.
bool is_wide_ascii(std::string_view head, std::size_t zero_at) {
    for (std::size_t at = 0; at < head.size(); ++at)
        if ((head[at] == '\0') != (at % 2 == zero_at)) return false;
    return head.size() >= 2;
}

// Stops at a line's end, or at a NUL, such as the one that ends every string.
const char* end_of_line(const char* at) {
    while (static_cast<unsigned char>(*at) > '\r' || (*at != '\n' && *at != '\r' && *at != 0)) ++at;
    return at;
}

}  // namespace

line_reader::line_reader(input_file file) : file_(std::move(file)) {
    using namespace std::string_view_literals;
    const std::string_view head = file_.peek(8);
    if (head.starts_with("\xff\xfe\0\0"sv) || head.starts_with("\0\0\xfe\xff"sv))
        throw file_.error("is in UTF-32; save it as UTF-8");
    if (head.starts_with("\xff\xfe") || is_wide_ascii(head, 1)) encoding_ = encoding::utf16_little;
    if (head.starts_with("\xfe\xff") || is_wide_ascii(head, 0)) encoding_ = encoding::utf16_big;
}

bool line_reader::refill() {
    text_.erase(0, std::exchange(start_, 0));
    std::string& raw = encoding_ == encoding::utf8 ? text_ : undecoded_;
    const std::size_t held = raw.size();
    raw.resize(held + chunk_bytes);
    const std::size_t count = file_.read(std::span(raw).subspan(held));
    raw.resize(held + count);
    if (encoding_ != encoding::utf8) {
        undecoded_.erase(0, append_utf16(undecoded_, encoding_ == encoding::utf16_big, text_));
        if (count == 0 && !undecoded_.empty() && !file_.cut_short())
            throw error(line_ + 1, "the file stops in the middle of a UTF-16 character");
    }
    return count > 0;
}

std::optional<std::string_view> line_reader::next() {
    if (std::exchange(after_carriage_return_, false)) {
        if (start_ == text_.size()) refill();
        if (start_ < text_.size() && text_[start_] == '\n') ++start_;
    }
    std::size_t size = 0;
    do {
        size = end_of_line(text_.c_str() + start_ + size) - (text_.c_str() + start_);
        if (size > longest_line) throw error(line_ + 1, "the line is longer than 1 MiB");
    } while (start_ + size == text_.size() && refill());

    std::string_view line = std::string_view(text_).substr(start_, size);
    start_ += size;
    if (start_ < text_.size()) {
        if (text_[start_] == '\0')
            throw error(line_ + 1, "holds a NUL byte: binary data, not text");
        after_carriage_return_ = text_[start_++] == '\r';
    } else if (size == 0 || file_.cut_short()) {
        return std::nullopt;
    }
    ++line_;
    bytes_ += size + 1;
    // On any line, because joining files leaves their marks in the middle.
    if (line.starts_with(byte_order_mark)) line.remove_prefix(byte_order_mark.size());
    return line;
}

std::invalid_argument line_reader::error(std::uint64_t line, std::string_view problem) const {
    return std::invalid_argument(fmt::format("{}:{}: {}", file_.name(), line, problem));
}

std::string read_text_file(const std::filesystem::path& path, std::size_t most_bytes) {
    line_reader lines{input_file(path)};
    std::string text;
    while (const auto line = lines.next()) {
        if (!is_utf8(*line)) {
            throw lines.error(
                lines.line(),
                in_quotes(*line) + " is neither UTF-8 nor UTF-16; save the file as UTF-8");
        }
        text.append(*line).push_back('\n');
        if (text.size() > most_bytes)
            throw lines.file().error(fmt::format("is too large: over {} bytes", most_bytes));
    }
    lines.file().require_whole();
    return text;
}

}  // namespace crosspoint::support
