#include "traffic/trace/distribution_signs.hpp"

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <set>
#include <vector>

#include "support/text/line_reader.hpp"

namespace crosspoint::traffic {
namespace {

// Nearly every distribution of packets has a size of at least this many bytes.
constexpr std::uint64_t usual_packet_bytes = 40;

struct whole_pair {
    std::uint64_t first = 0;
    std::uint64_t second = 0;
    bool is_padded_by_uniq = false;
};

// Those at the start of the file; none unless every line there is a pair.
std::vector<whole_pair> leading_pairs(support::input_file& file) {
    constexpr std::size_t sampled_bytes = 1U << 15;
    support::line_reader lines(file.sample(sampled_bytes));
    std::vector<whole_pair> pairs;
    while (const auto line = lines.next()) {
        const std::size_t start = line->find_first_not_of(" \t");
        if (start == std::string_view::npos) continue;
        const char* const end = line->data() + line->find_last_not_of(" \t") + 1;
        whole_pair& pair = pairs.emplace_back();
        const std::size_t gap =
            std::from_chars(line->data() + start, end, pair.first).ptr - line->data();
        const std::size_t next = line->find_first_not_of(" \t,;", gap);
        if (gap == start || next == gap || next == std::string_view::npos ||
            std::from_chars(line->data() + next, end, pair.second).ptr != end) {
            return {};
        }
        // GNU's counts take 7 places, and BSD's 4.
        const bool is_padded = gap == 7 || gap == 4 || (start == 0 && gap > 4);
        pair.is_padded_by_uniq = is_padded && line->substr(gap, next - gap) == " ";
    }
    return pairs;
}

bool rises_strictly(const std::vector<whole_pair>& pairs, std::uint64_t whole_pair::*column) {
    return std::adjacent_find(pairs.begin(), pairs.end(), [&](const auto& one, const auto& next) {
               return next.*column <= one.*column;
           }) == pairs.end();
}

}  // namespace

bool is_output_of_uniq(support::input_file& file) {
    const std::vector<whole_pair> pairs = leading_pairs(file);
    std::set<std::uint64_t> sizes;
    for (const whole_pair& pair : pairs) {
        if (!pair.is_padded_by_uniq || pair.first == 0 || !sizes.insert(pair.second).second) {
            return false;
        }
    }
    const auto is_small = [](const whole_pair& pair) { return pair.first < 1000; };
    return pairs.size() > 1 && *sizes.rbegin() >= usual_packet_bytes &&
           std::any_of(pairs.begin(), pairs.end(), is_small) &&
           (rises_strictly(pairs, &whole_pair::second) ||
            !rises_strictly(pairs, &whole_pair::first));
}

bool is_cdf_in_per_cent(support::input_file& file) {
    const std::vector<whole_pair> pairs = leading_pairs(file);
    const auto by_share = [](const auto& one, const auto& other) {
        return one.second < other.second;
    };
    return pairs.size() > 2 && pairs.back().second == 100 && pairs.front().second < 100 &&
           pairs.back().first >= usual_packet_bytes &&
           (pairs.front().first > 0 || pairs.front().second == 0) &&
           rises_strictly(pairs, &whole_pair::first) &&
           std::is_sorted(pairs.begin(), pairs.end(), by_share);
}

}  // namespace crosspoint::traffic
