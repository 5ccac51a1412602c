#include "analytical/stages/stages.hpp"

#include <crosspoint/analytical/errors.hpp>
#include <crosspoint/analytical/multichannel.hpp>

#include <algorithm>
#include <numeric>

#include "analytical/pool/lone_queue.hpp"

namespace crosspoint::analytical {
namespace {

/// By line, and then by the destinations that the line can still reach: cells a slot.
using line_rates = std::vector<std::vector<double>>;

double total_of(const std::vector<double>& rates) {
    return std::accumulate(rates.begin(), rates.end(), 0.0);
}

// E[1 / (1 + rivals)], for rivals that each come with their own chance.
double chance_to_win(std::vector<double> chances, std::size_t own) {
    chances[own] = 0;
    const std::vector<double> rivals = batch_distribution(chances);
    double chance = 0;
    for (std::size_t count = 0; count < rivals.size(); ++count)
        chance += rivals[count] / static_cast<double>(count + 1);
    return chance;
}

// A butterfly is a first stage, and behind each output number of its elements a smaller butterfly
// for that share of the destinations. `lines` holds such butterflies side by side. The lines into
// one element come from disjoint sets of inputs, and are therefore independent.
line_rates pass_stage(const line_rates& lines, unsigned radix, bool loses) {
    const std::size_t reach = lines.front().size();
    const std::size_t part = reach / radix;
    line_rates next(lines.size(), std::vector<double>(part));
    std::vector<double> chances(radix);
    for (std::size_t first = 0; first < lines.size(); first += radix) {
        for (std::size_t output = 0; output < radix; ++output) {
            const auto wanted = [&](std::size_t input) {
                return lines[first + input].data() + output * part;
            };
            for (std::size_t input = 0; input < radix; ++input)
                chances[input] =
                    std::min(1.0, std::accumulate(wanted(input), wanted(input) + part, 0.0));
            // The top digit of the element's number becomes the lowest of the line's.
            const std::size_t local = first % reach;
            std::vector<double>& onward =
                next[first - local + output * part + local % part + local / part];
            for (std::size_t input = 0; input < radix; ++input) {
                const double wins = loses ? chance_to_win(chances, input) : 1;
                for (std::size_t to = 0; to < part; ++to) onward[to] += wins * wanted(input)[to];
            }
        }
    }
    return next;
}

double mean_line(const line_rates& lines) {
    double sum = 0;
    for (const std::vector<double>& line : lines) sum += total_of(line);
    return sum / static_cast<double>(lines.size());
}

}  // namespace

unbuffered_butterfly_result solve_unbuffered_butterfly(const line_rates& rates, unsigned radix) {
    unbuffered_butterfly_result result;
    line_rates lines = rates;
    while (lines.front().size() > 1) {
        const double reaching = mean_line(lines);
        lines = pass_stage(lines, radix, true);
        const double carried = mean_line(lines);
        result.stages.push_back(
            {carried, reaching > 0 ? std::max(0.0, 1 - carried / reaching) : 0});
    }
    for (const std::vector<double>& line : lines) result.outputs.push_back(line.front());
    return result;
}

double busiest_butterfly_line(const line_rates& rates, unsigned radix) {
    double most = 0;
    for (line_rates lines = rates; lines.front().size() > 1;) {
        lines = pass_stage(lines, radix, false);
        for (const std::vector<double>& line : lines) most = std::max(most, total_of(line));
    }
    return most;
}

std::vector<stage_result> solve_independent_stages(const std::vector<unsigned>& widths, double load,
                                                   std::optional<std::int64_t> buffer) {
    std::vector<stage_result> stages;
    for (const unsigned width : widths) {
        const channel_group_result queue =
            solve_batch_group({1, buffer}, batch_distribution(std::vector(width, load / width)));
        stages.push_back({queue.throughput, queue.loss, queue.delay});
        load = queue.throughput;
    }
    return stages;
}

// Queues pass bursts on, so a flow has the variance of its sources, less what random routes and
// losses take out of each packet.
std::vector<stage_result> solve_packet_stages(const std::vector<unsigned>& widths, double load,
                                              std::optional<std::int64_t> buffer,
                                              double packet_length, bool is_sprayed) {
    if (!buffer && load >= 1) throw unstable("the lines between the stages are overloaded");
    const auto thinned = [](double rate, double variance, double kept) {
        return kept * kept * variance + kept * (1 - kept) * rate;
    };
    lone_queue::admission rule;
    if (buffer) rule.limit = static_cast<double>(*buffer);
    std::vector<stage_result> stages;
    double carried = load;
    for (const unsigned width : widths) {
        const double radix = widths.front();
        double variance = flow_variance(load, 1.0 / width, packet_length);
        if (is_sprayed && stages.empty()) {
            variance = thinned(load, flow_variance(load, 1, packet_length), 1 / radix);
        } else if (is_sprayed && stages.size() == 1) {
            variance = radix * thinned(load / width, variance, 1 / radix);
        }
        const lone_queue queue(
            {{1.0 * width, carried / width, thinned(load / width, variance, carried / load)}});
        const lone_queue::moments found = queue.under(rule);
        const double loss = found.to_limit.rate / carried;
        carried -= found.to_limit.rate;
        stages.push_back({carried, loss, found.mean / carried});
    }
    return stages;
}

}  // namespace crosspoint::analytical
