#include "traffic/trace/trace_format.hpp"

#include <fmt/core.h>

#include <array>
#include <utility>

#include "traffic/trace/capture_format.hpp"
#include "traffic/trace/distribution_signs.hpp"
#include "traffic/trace/text_format.hpp"

namespace crosspoint::traffic {
namespace {

void refuse_other_captures(support::input_file& file) {
    using namespace std::string_view_literals;
    static constexpr std::array formats{
        std::pair{"snoop\0"sv, "a snoop"},        std::pair{"btsnoop\0"sv, "a btsnoop"},
        std::pair{"GMBU"sv, "a Network Monitor"}, std::pair{"RTSS"sv, "a Network Monitor"},
        std::pair{"XCP\0"sv, "a NetXRay"},        std::pair{"TRSNIFF data"sv, "a Sniffer"},
        std::pair{"\x7fver"sv, "an OmniPeek"}};
    for (const auto& [signature, format] : formats) {
        if (file.peek(signature.size()) != signature) continue;
        throw file.error(fmt::format("is {} capture; convert it with `editcap -F pcapng`", format));
    }
    // ERF has no signature, but its first record has a small type and a loss counter of 0.
    const std::string_view head = file.peek(16);
    if (head.size() == 16 && (head[8] & 0x7f) > 0 && (head[8] & 0x7f) < 9 && head[12] == 0 &&
        head[13] == 0) {
        throw file.error("seems to be an ERF capture; convert it with `editcap -F pcapng`");
    }
}

void refuse_distributions(support::input_file& file) {
    const char* const other = is_cdf_in_per_cent(file)  ? "sizes and their cumulative shares"
                              : is_output_of_uniq(file) ? "counts and their sizes, as from uniq -c"
                                                        : nullptr;
    if (other == nullptr) return;
    throw file.error(
        fmt::format("it may hold times and lengths, or {}; for a trace set `trace-columns` to "
                    "time=1,length=2, and for sizes give the file as `lengths-from`",
                    other));
}

}  // namespace

std::unique_ptr<trace_format> open_trace_format(support::input_file file,
                                                const trace_options& options,
                                                const warning_sink& warn) {
    if (file.peek(1).empty()) {
        file.require_whole();
        throw file.error("the file is empty");
    }
    if (is_capture(file)) return open_capture(std::move(file), options, warn);
    refuse_other_captures(file);
    if (options.columns.empty() && !options.lengths_only) refuse_distributions(file);
    return open_text_trace(std::move(file), options, warn);
}

}  // namespace crosspoint::traffic
