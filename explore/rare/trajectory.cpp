#include "explore/rare/trajectory.hpp"

#include "tb/run.hpp"
#include "tb/scenario/kinds.hpp"
#include "tb/slotted/design.hpp"
#include "tb/sources/demand.hpp"

namespace crosspoint::explore {

trajectory::trajectory(const tb::scenario& subject) : memoryless_(tb::is_bernoulli(subject)) {
    const tb::slotted_design design = tb::fabric_of(subject).slotted(subject);
    size_ = design.size;
    revealed_ = size_.inputs;
    fabric_ = (design.loss_model ? design.loss_model() : make_fabric(design.hardware))->branch(0);
    only_counts_ = design.loss_model != nullptr;
    source_ = tb::make_cell_source(subject, design)->branch(0);
    source_->emit(0, {}, arrivals_);
}

trajectory::trajectory(const trajectory& parent, std::uint64_t salt)
    : fabric_(parent.fabric_->branch(salt)),
      source_(parent.source_->branch(salt)),
      size_(parent.size_),
      slot_(parent.slot_),
      backlog_(parent.backlog_),
      revealed_(parent.revealed_),
      starts_slot_(parent.starts_slot_),
      memoryless_(parent.memoryless_),
      only_counts_(parent.only_counts_) {
    const auto is_revealed = [&](rtl::cell arrival) { return arrival.input() < revealed_; };
    rtl::cell_list redrawn;
    if (revealed_ < size_.inputs) source_->emit(slot_, {}, redrawn);
    rtl::cell* next = arrivals_.open(parent.arrivals_.size() + redrawn.size());
    next = std::copy_if(parent.arrivals_.begin(), parent.arrivals_.end(), next, is_revealed);
    arrivals_.close(std::remove_copy_if(redrawn.begin(), redrawn.end(), next, is_revealed));
}

}  // namespace crosspoint::explore
