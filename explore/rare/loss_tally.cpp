#include "explore/rare/loss_tally.hpp"

namespace crosspoint::explore {
namespace {

// The estimator takes a sum of 1 for the least that can be seen, so weights get a smaller unit.
constexpr double unit = 0x1p-300;

tb::metric_plan share(std::string name, std::size_t part, std::size_t whole) {
    return {.name = std::move(name),
            .numerator = part,
            .denominator = whole,
            .scale = unit,
            .ceiling = 1};
}

}  // namespace

loss_tally::loss_tally(const tb::scenario& subject, const trajectory& path,
                       std::span<const guide> guides, pace step)
    : guides_(guides),
      slots_a_look_(step.slots),
      most_crossing_(subject.has("speedup") ? std::ceil(subject.real("speedup")) : 1) {
    if (const rtl::buffer_bank bank = path.bank(0); bank.reads != nullptr)
        routes_.emplace(*bank.writes, *bank.reads);
    const unsigned positions = routes_ ? routes_->positions() : 0;
    plan_.sum_count = first_row + (1 + positions) * sums_per_row;
    plan_.metrics = metrics_of(0, routes_.has_value());
    if (routes_) plan_.breakdowns.push_back({"positions"});
    for (unsigned position = 0; position < positions; ++position) {
        plan_.breakdowns.back().rows.push_back({{}, metrics_of(1 + position, true)});
    }
    sums_.resize(plan_.sum_count);
}

std::vector<tb::metric_plan> loss_tally::metrics_of(std::size_t row, bool with_packets) {
    const std::size_t own = first_row + row * sums_per_row;
    std::vector<tb::metric_plan> metrics{share("loss", own + lost_cells, own + cells)};
    if (with_packets) metrics.push_back(share("packet_loss", own + lost_packets, own + packets));
    return metrics;
}

tb::metric_plan loss_tally::loss_bound() {
    return share("loss", excess, tb::offered_sum);
}

void loss_tally::on_slot(memory& broken, const tb::slot_events& events, double weight,
                         bool is_main) {
    if (is_main) note_offered(events);
    for (const rtl::cell dropped : events.drops) note_drop(broken, dropped, weight / unit);
    if (broken.empty()) return;
    for (const rtl::cell arrived : events.arrivals) {
        if ((arrived.marks() & rtl::cell::last) == 0) continue;
        std::erase_if(broken, [&](const auto& packet) { return packet.first == arrived.input(); });
    }
}

void loss_tally::note_offered(const tb::slot_events& events) {
    ++sums_[tb::time_sum];
    sums_[tb::offered_sum] += events.arrivals.size();
    sum_of(0, cells) += events.arrivals.size();
    if (!routes_) return;
    unsigned started = 0;
    for (const rtl::cell arrived : events.arrivals) started += arrived.marks() & rtl::cell::first;
    sum_of(0, packets) += started;
    // Finding positions costs as much as the switch, so one slot in 16 stands for all. Steps of the
    // golden ratio pick them evenly from every phase of any period.
    constexpr unsigned share = 16;
    if (events.slot * 0x9e3779b97f4a7c15 > ~std::uint64_t{0} / share) return;
    for (const rtl::cell arrived : events.arrivals) {
        const std::size_t row = 1 + routes_->position(arrived);
        sum_of(row, cells) += share;
        // A packet counts once for each of its paths, and its first cell stands for all.
        sum_of(row, packets) += share * (arrived.marks() & rtl::cell::first) * routes_->ports();
    }
}

void loss_tally::note_drop(memory& broken, rtl::cell dropped, double amount) {
    sum_of(0, lost_cells) += amount;
    if (!routes_) return;
    const std::pair at(dropped.input(), routes_->stages()(dropped));
    const std::size_t row = 1 + routes_->position(dropped);
    sum_of(row, lost_cells) += amount;
    if (std::count(broken.begin(), broken.end(), at) > 0) return;
    sum_of(row, lost_packets) += amount;
    const auto is_same_packet = [&](const auto& earlier) { return earlier.first == at.first; };
    if (std::none_of(broken.begin(), broken.end(), is_same_packet)) {
        sum_of(0, lost_packets) += amount;
    }
    broken.push_back(at);
}

// The first bank drops no more than its excess. A later bank is full after any slot with a drop.
void loss_tally::on_look(memory& /*broken*/, const trajectory& path, std::size_t guide,
                         std::span<const busy_queue> busy, double weight, bool is_main) {
    if (path.revealed() < path.size().inputs) return;
    if (is_main && guide == 0) {
        sums_[tb::backlog_sum] += slots_a_look_ * static_cast<double>(path.backlog());
    }
    const survey& view = guides_[guide].view;
    const bool is_first = view.stage() == 0;
    const std::uint64_t threshold =
        std::min(guides_[guide].learnt_length, view.overflow() - (is_first ? 0 : 1));
    std::uint64_t cells_past = threshold == 0 ? path.size().inputs : 0;
    for (const busy_queue& queue : busy) {
        cells_past += queue.length >= threshold ? queue.length + 1 - threshold : 0;
    }
    sums_[excess] += static_cast<double>(cells_past) * (is_first ? 1 : most_crossing_) *
                     slots_a_look_ * weight / unit;
}

tb::batch loss_tally::collect() {
    return {std::exchange(sums_, std::vector<double>(plan_.sum_count)), {}};
}

}  // namespace crosspoint::explore
