#include "tb/slotted/shaped_traffic.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "tb/slotted/class_monitor.hpp"
#include "tb/slotted/port_check.hpp"
#include "traffic/slotted/shaped_sources.hpp"

namespace crosspoint::tb {
namespace {

class class_service_check final : public port_check {
public:
    class_service_check(const scoreboard& board, const rtl::class_terms& terms)
        : port_check("class-service"), board_(board), classes_(terms.classes) {
        if (terms.weights.empty()) return;
        const double least = *std::min_element(terms.weights.begin(), terms.weights.end());
        for (const double weight : terms.weights)
            patience_.push_back(static_cast<std::uint32_t>(std::ceil(weight / least)));
        const std::uint32_t round = std::accumulate(patience_.begin(), patience_.end(), 0U);
        for (std::uint32_t& turn : patience_) turn = round - turn;
        passed_over_.resize(board.numbers());
    }

    void observe(const slot_events& events) override {
        for (const rtl::cell departed : events.ports->departures) {
            const unsigned served = traffic::class_of(departed);
            const std::size_t first = board_.queue_of(departed) - served;
            for (unsigned other = 0; other < (patience_.empty() ? served : classes_); ++other) {
                const bool waits = other != served && board_.length(first + other) > 0 &&
                                   events.ports->ready.takes(departed.output(), other);
                if (!is_wronged(first + other, other, waits)) continue;
                violate(events.slot, departed,
                        fmt::format("a cell of class {} left, although one of class {} was due",
                                    served, other));
            }
        }
    }

private:
    bool is_wronged(std::size_t queue, unsigned of_class, bool waits) {
        if (patience_.empty()) return waits;
        std::uint32_t& times = passed_over_[queue];
        times = waits ? times + 1 : 0;
        return times > patience_[of_class];
    }

    const scoreboard& board_;
    unsigned classes_;
    std::vector<std::uint32_t> patience_;  // By class: the cells in a turn of every other.
    std::vector<std::uint32_t> passed_over_;
};

}  // namespace

void add_classes_and_fanout(slotted_design& design, const scenario& subject) {
    const traffic::fanout_terms terms{design.size.inputs, design.size.outputs, fanout_of(subject),
                                      static_cast<std::uint64_t>(subject.integer("seed"))};
    if (terms.fanout == 1 && !has_classes(subject)) return;
    design.shape_traffic = [terms, shares = class_shares_of(subject)](source_pointer source) {
        if (!shares.empty())
            source = traffic::with_classes(std::move(source), shares, terms.inputs, terms.seed);
        if (terms.fanout > 1) source = traffic::with_copies(std::move(source), terms);
        return source;
    };
    if (!has_classes(subject)) return;
    design.classes = class_count(subject);
    design.observers.push_back(
        std::make_unique<class_monitor>(design.classes, *design.board, design.peak_throughput));
    design.observers.push_back(
        std::make_unique<class_service_check>(*design.board, class_terms_of(subject)));
}

}  // namespace crosspoint::tb
