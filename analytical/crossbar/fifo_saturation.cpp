// Outputs are alike, so the state is a partition of the head cells: element l counts the outputs
// that hold more than l of them. A slot drops the first element, and the heads that it frees then
// pick their outputs one at a time. Partitions of fewer cells are the stages of that refill, which
// keeps a slot at a few operations per partition where the transition matrix would be dense.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <crosspoint/analytical/crossbar.hpp>
#include <numeric>
#include <span>
#include <stdexcept>

#include "analytical/arguments.hpp"
#include "analytical/markov/matrix_free.hpp"

namespace crosspoint::analytical {
namespace {

constexpr int max_inputs = 1024;
constexpr double max_work = 9e6;
constexpr double tolerance = 1e-13;

/// Numbers the partitions of `fewest` to `most` cells, by cells and then lexicographically.
class partition_index {
public:
    partition_index(int fewest, int most, int largest_part)
        : largest_(largest_part),
          counts_(most + 1, std::vector<double>(largest_part + 1, 0.0)),
          start_(most + 2, 0.0) {
        std::fill(counts_[0].begin(), counts_[0].end(), 1.0);
        for (int cells = 0; cells <= most; ++cells) {
            for (int part = 1; part <= largest_; ++part) {
                const double with_part = part <= cells ? counts_[cells - part][part] : 0;
                counts_[cells][part] = counts_[cells][part - 1] + with_part;
            }
            start_[cells + 1] = start_[cells] + (cells >= fewest ? counts_[cells][largest_] : 0);
        }
    }

    /// A double, since a model that will be refused can have 1e31 of them.
    [[nodiscard]] double size() const { return start_.back(); }

    [[nodiscard]] std::uint32_t of(std::span<const int> parts, int cells) const {
        double index = start_[cells];
        for (const int part : parts) {
            if (part == 0) break;
            index += counts_[cells][part - 1];
            cells -= part;
        }
        return static_cast<std::uint32_t>(index);
    }

    /// Calls `visit` with each partition of `cells` in order, followed by one zero.
    template <class Visit>
    void for_each(int cells, const Visit& visit) const {
        std::vector<int> parts;
        extend(parts, cells, visit);
    }

private:
    template <class Visit>
    void extend(std::vector<int>& parts, int left, const Visit& visit) const {
        const int bound = std::min(left, parts.empty() ? largest_ : parts.back());
        parts.push_back(0);
        if (left == 0) visit(parts);
        for (int part = 1; part <= bound; ++part) {
            parts.back() = part;
            extend(parts, left - part, visit);
        }
        parts.pop_back();
    }

    int largest_;
    std::vector<std::vector<double>> counts_;  ///< [cells][bound on the parts]
    std::vector<double> start_;
};

class head_chain {
public:
    head_chain(const partition_index& index, int inputs, int outputs)
        : stages_(static_cast<std::size_t>(index.size())) {
        for (int cells = inputs - std::min(inputs, outputs); cells < inputs; ++cells) {
            index.for_each(
                cells, [&](std::vector<int>& parts) { add_picks(index, parts, cells, outputs); });
        }
        index.for_each(inputs, [&](const std::vector<int>& parts) {
            departures_.push_back(parts[0]);
            served_.push_back(index.of(std::span(parts).subspan(1), inputs - parts[0]));
        });
    }

    /// Cells that leave in a slot, by state.
    [[nodiscard]] const std::vector<double>& departures() const { return departures_; }

    void step(const std::vector<double>& from, std::vector<double>& to) {
        std::fill(stages_.begin(), stages_.end(), 0.0);
        for (std::size_t state = 0; state < from.size(); ++state) {
            stages_[served_[state]] += from[state];
        }
        for (const pick& next : picks_) stages_[next.to] += next.probability * stages_[next.from];
        std::copy_n(&stages_[stages_.size() - to.size()], to.size(), to.begin());
    }

private:
    struct pick {
        std::uint32_t from;
        std::uint32_t to;
        double probability;
    };

    void add_picks(const partition_index& index, std::vector<int>& parts, int cells, int outputs) {
        const std::uint32_t from = index.of(parts, cells);
        for (std::size_t held = 0; held < parts.size(); ++held) {
            const int holders = (held == 0 ? outputs : parts[held - 1]) - parts[held];
            if (holders == 0) continue;
            ++parts[held];
            picks_.push_back(
                {from, index.of(parts, cells + 1), static_cast<double>(holders) / outputs});
            --parts[held];
        }
    }

    std::vector<pick> picks_;  ///< In order of `from`, so that one pass refills every head.
    std::vector<std::uint32_t> served_;
    std::vector<double> departures_;
    std::vector<double> stages_;
};

}  // namespace

fifo_saturation_result solve_fifo_saturation(int inputs, int outputs) {
    require_at_least("inputs", inputs, 1);
    require_at_least("outputs", outputs, 1);
    const std::string model = fmt::format("the chain of {}×{} saturated FIFOs", inputs, outputs);
    require_within_limit(model, inputs, "inputs", max_inputs);
    const int most_served = std::min(inputs, outputs);
    const partition_index index(inputs - most_served, inputs, most_served);
    // The iterations grow with the heads per output, over which the state has to diffuse.
    const double slowness = 3 + static_cast<double>(inputs) / outputs;
    require_within_limit(model, index.size(), "states", std::floor(max_work / slowness));

    head_chain chain(index, inputs, outputs);
    const std::vector<double>& departures = chain.departures();
    const stationary_distribution heads =
        stationary_by_krylov([&chain](const auto& from, auto& to) { chain.step(from, to); },
                             std::vector<double>(departures.size(), 1.0), tolerance);
    const double cells =
        std::inner_product(departures.begin(), departures.end(), heads.probability.begin(), 0.0);
    return {cells / inputs, heads.residual};
}

double fifo_saturation_limit(double inputs_per_output) {
    if (!(inputs_per_output > 0 && std::isfinite(inputs_per_output))) {
        throw std::invalid_argument("inputs per output must be positive and finite");
    }
    // An output's heads form an M/D/1 queue, so r = ρ + ρ² / (2 (1 − ρ)). This is ρ / r.
    return 2 / (1 + inputs_per_output + std::hypot(1.0, inputs_per_output));
}

}  // namespace crosspoint::analytical
