#include "tb/unslotted/packet_details.hpp"

#include <cmath>

#include "tb/scenario/units.hpp"

namespace crosspoint::tb {
namespace {

double in_transfers(rtl::tick time) {
    return static_cast<double>(time) / rtl::ticks_per_transfer;
}

}  // namespace

bool packet_details::are_wanted(const scenario& subject, const run_options& options) {
    return subject.has("trace") || options.occupancy || !options.log_file.empty();
}

packet_details::packet_details(const scenario& subject, const run_options& options)
    : held_(subject.count("ports"), subject.count("outputs"), rtl::ticks_per_transfer),
      shows_occupancy_(subject.has("trace") || options.occupancy),
      mean_bytes_(unit_bytes_of(subject)) {
    if (!options.log_file.empty()) log_.emplace(options.log_file, subject);
}

packet_log::row packet_details::row_for(const rtl::packet& which) const {
    packet_log::row row{
        .input = which.input, .output = which.output, .offered = in_transfers(which.arrival)};
    if (mean_bytes_ > 0) row.bytes = std::round(mean_bytes_ * in_transfers(which.length));
    return row;
}

void packet_details::offered(const rtl::packet& arrival) {
    held_.advance_to(arrival.arrival);
    held_.enter(arrival.input, arrival.output);
}

void packet_details::dropped(const rtl::packet& lost) {
    held_.leave(lost.input, lost.output);
    if (!log_) return;
    packet_log::row row = row_for(lost);
    row.ended = row.offered;
    row.outcome = packet_log::fate::lost;
    log_->add(row);
}

void packet_details::departed(const rtl::packet_transfer& done) {
    held_.advance_to(done.end);
    held_.leave(done.head.input, done.head.output);
    if (!log_) return;
    packet_log::row row = row_for(done.head);
    row.started = in_transfers(done.start);
    row.ended = in_transfers(done.end);
    log_->add(row);
}

void packet_details::restart(rtl::tick now) {
    held_.advance_to(now);
    held_.restart();
}

void packet_details::finish(rtl::tick now, result& measured) {
    held_.advance_to(now);
    if (shows_occupancy_) held_.report(measured);
    if (log_) log_->commit();
}

}  // namespace crosspoint::tb
