#include "traffic/trace/trace_summary.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <unordered_map>

namespace crosspoint::traffic {

trace_summary summarize(trace_reader& reader,
                        const std::function<void(const trace_packet&)>& visit) {
    constexpr std::size_t most_lengths = 1U << 19;
    std::unordered_map<std::uint32_t, std::uint64_t> by_length;
    trace_packet last;
    std::uint32_t ports = 0;
    while (const auto packet = reader.next()) {
        ++by_length[packet->bytes];
        if (by_length.size() > most_lengths) {
            throw std::invalid_argument(fmt::format("{}: a trace has at most {} different lengths",
                                                    reader.locate(*packet), most_lengths));
        }
        for (const endpoint end : {packet->source, packet->destination})
            if (end.is == endpoint::kind::port) ports = std::max(ports, end.value + 1);
        visit(*packet);
        last = *packet;
    }
    std::vector<length_distribution::entry> entries;
    entries.reserve(by_length.size());
    for (const auto& [bytes, packets] : by_length) entries.push_back({bytes, packets});
    std::sort(entries.begin(), entries.end(), [](auto a, auto b) { return a.bytes < b.bytes; });

    trace_summary summary{length_distribution(std::move(entries)),
                          static_cast<double>(last.seconds), ports, reader.format().statements()};
    if (summary.lengths.bytes() == 0)
        throw std::invalid_argument(reader.locate(last) + ": every packet has the length 0");
    if (std::isinf(summary.seconds))
        throw std::invalid_argument(reader.locate(last) + ": the time is out of range");
    return summary;
}

void require_rereadable(const std::filesystem::path& path) {
    std::error_code ignored;
    if (std::filesystem::is_other(path, ignored))
        throw std::invalid_argument(
            path.string() +
            ": the trace is read twice, so it must be a file, not a pipe or a device");
}

}  // namespace crosspoint::traffic
