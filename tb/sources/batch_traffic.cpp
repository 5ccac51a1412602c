#include "tb/sources/batch_traffic.hpp"

#include <fmt/core.h>

#include <cmath>
#include <numeric>

#include "traffic/slotted/batches.hpp"

namespace crosspoint::tb {
namespace {

void validate_batches(const scenario& subject) {
    const std::size_t largest = batch_of(subject).size() - 1;
    if (largest <= subject.count("ports") / subject.count("outputs")) return;
    subject.refuse("batch", fmt::format("has up to {} cells for each of {} outputs, and each cell "
                                        "needs an input, but `ports` is {}; raise `ports` or "
                                        "lower `outputs`",
                                        largest, subject.count("outputs"), subject.count("ports")));
}

std::unique_ptr<traffic::cell_source> batch_cells(const scenario& subject,
                                                  const source_needs& /*needs*/) {
    return traffic::make_batch_source(batch_of(subject), subject.count("outputs"),
                                      subject.count("ports") / subject.count("outputs"),
                                      subject.integer("seed"));
}

}  // namespace

std::vector<double> batch_of(const scenario& subject) {
    std::vector<double> batch = subject.reals("batch");
    const double sum = std::accumulate(batch.begin(), batch.end(), 0.0);
    if (std::abs(sum - 1) > 0.002)
        subject.refuse("batch", fmt::format("must sum to 1, not {:.6g}", sum));
    for (double& probability : batch) probability /= sum;
    while (batch.back() == 0) batch.pop_back();
    return batch;
}

traffic_kind batch_traffic() {
    return {.name = "batches",
            .summary = "Independent batches for each output, of any distribution",
            .keys = {{.name = "batch",
                      .type = key_type::reals,
                      .most = 1,
                      .required = true,
                      .help = "The probabilities of 0, 1, 2, ... cells for an output in a slot"}},
            .validate = validate_batches,
            .cells = batch_cells};
}

}  // namespace crosspoint::tb
