#include "traffic/trace/trace_summary.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <stdexcept>
#include <vector>

namespace crosspoint::traffic {
namespace {

class length_counter {
public:
    static constexpr std::size_t most_lengths = 1U << 19;

    /// False once there are too many different lengths.
    bool add(std::uint32_t bytes) {
        std::uint64_t& packets = bytes < usual_.size() ? usual_[bytes] : longer_[bytes];
        different_ += ++packets == 1 ? 1 : 0;
        return different_ <= most_lengths;
    }

    [[nodiscard]] length_distribution distribution() const {
        std::vector<length_distribution::entry> entries;
        for (std::uint32_t bytes = 0; bytes < usual_.size(); ++bytes) {
            if (usual_[bytes] > 0) entries.push_back({bytes, usual_[bytes]});
        }
        for (const auto& [bytes, packets] : longer_) entries.push_back({bytes, packets});
        return length_distribution(std::move(entries));
    }

private:
    std::vector<std::uint64_t> usual_ = std::vector<std::uint64_t>(1U << 14);  // By length.
    std::map<std::uint32_t, std::uint64_t> longer_;
    std::size_t different_ = 0;
};

}  // namespace

trace_summary summarize(trace_reader& reader,
                        const std::function<void(const trace_packet&)>& visit) {
    length_counter lengths;
    trace_packet last;
    std::uint32_t ports = 0;
    while (const auto packet = reader.next()) {
        if (!lengths.add(packet->bytes)) {
            throw std::invalid_argument(fmt::format("{}: a trace has at most {} different lengths",
                                                    reader.locate(*packet),
                                                    length_counter::most_lengths));
        }
        for (const endpoint end : {packet->source, packet->destination})
            if (end.is == endpoint::kind::port) ports = std::max(ports, end.value + 1);
        visit(*packet);
        last.seconds = packet->seconds;
        last.place = packet->place;
    }
    trace_summary summary{lengths.distribution(), static_cast<double>(last.seconds), ports,
                          reader.format().statements()};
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
