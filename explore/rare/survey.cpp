#include "explore/rare/survey.hpp"

#include <crosspoint/rtl_models/load_balanced.hpp>

#include <cmath>

#include "rtl_models/queues/cell_queues.hpp"

namespace crosspoint::explore {

survey::timetable::timetable(const rtl::connection_pattern& pattern)
    : ports_(pattern.ports()),
      period_(static_cast<std::uint32_t>(pattern.period())),
      phases_(ports_ * ports_) {
    for (std::uint32_t slot = 0; slot < period_; ++slot) {
        const std::uint16_t* const leads_to = pattern.in_slot(slot);
        for (unsigned from = 0; from < ports_; ++from)
            phases_[from * ports_ + leads_to[from]] = slot;
    }
}

float survey::timetable::wait(unsigned from, unsigned to) const {
    const std::uint32_t phase = phases_[from * ports_ + to];
    return static_cast<float>(phase + (phase > now_ ? 0 : period_) - now_) /
           static_cast<float>(period_);
}

survey::survey(const trajectory& path, unsigned stage, double load) : stage_(stage) {
    const rtl::buffer_bank bank = path.bank(stage);
    const std::size_t queues = bank.queues != nullptr ? bank.queues->count() : bank.lengths.size();
    if (bank.pool != nullptr) pool_.emplace(path);
    overflow_ = pool_ ? pool_->overflow() : bank.capacity + (stage == 0 ? 1 : 0);
    rows_.resize(bank.rows);
    columns_.resize(queues / bank.rows);
    usual_senders_ = static_cast<float>(load / static_cast<double>(columns_.size()));
    for (std::size_t queue = 0; queue < queues; ++queue) {
        places_.push_back({static_cast<std::uint16_t>(queue / columns_.size()),
                           static_cast<std::uint16_t>(queue % columns_.size())});
    }
    const unsigned outputs = path.size().outputs;
    for (unsigned output = 0; output < outputs; ++output) {
        column_of_output_.push_back(static_cast<std::uint16_t>(output * columns_.size() / outputs));
    }
    for (auto* counts : {&lengths_, &arriving_, &sending_, &busy_numbers_}) counts->resize(queues);
    if (bank.reads == nullptr) return;
    reads_ = timetable(*bank.reads);
    writes_ = timetable(*bank.writes);
}

std::span<const busy_queue> survey::take(const trajectory& path) {
    if (pool_) return pool_->take(path);
    const rtl::buffer_bank bank = path.bank(stage_);
    read_lengths(bank, path.slot());
    add_arrivals(path, bank);
    if (stage_ > 0) add_upstream(path.bank(stage_ - 1));
    const std::size_t count = find_busy();
    if (bank.reads == nullptr) add_up_rivals(count);
    if (busy_.size() < count) busy_.resize(count);
    const auto inputs = static_cast<float>(path.size().inputs);
    const float hidden = 1 - static_cast<float>(path.revealed()) / inputs;
    for (std::size_t index = 0; index < count; ++index) {
        busy_queue& queue = busy_[index];
        queue.number = busy_numbers_[index];
        describe(queue);
        queue.starts_episode = queue.starts_episode && path.starts_slot();
        queue.seen[time_to_service] = hidden;
        if (bank.reads == nullptr) {
            describe_rivals(queue);
        } else {
            describe_rotation(queue);
        }
        arriving_[queue.number] = sending_[queue.number] = 0;
    }
    return {busy_.data(), count};
}

void survey::read_lengths(const rtl::buffer_bank& bank, std::uint64_t slot) {
    std::uint32_t* const lengths = lengths_.data();
    const auto queues = static_cast<unsigned>(lengths_.size());
    for (unsigned queue = 0; queue < queues; ++queue) {
        const place at = places_[queue];
        lengths[queue] = bank.queues != nullptr ? bank.queues->size(queue)
                                                : bank.lengths[at.column * bank.rows + at.row];
    }
    std::fill(rows_.begin(), rows_.end(), line{});
    std::fill(columns_.begin(), columns_.end(), line{});
    if (bank.reads == nullptr) return;
    reads_.set_slot(slot);
    writes_.set_slot(slot);
    const std::uint16_t* const column_of = bank.reads->in_slot(slot);
    for (unsigned row = 0; row < bank.rows; ++row) {
        std::uint32_t& read = lengths[row * bank.rows + column_of[row]];
        read -= read > 0 ? 1 : 0;
    }
}

void survey::add_arrivals(const trajectory& path, const rtl::buffer_bank& bank) {
    senders_.clear();
    const std::uint16_t* const row_of =
        bank.writes == nullptr ? nullptr : bank.writes->in_slot(path.slot());
    for (const rtl::cell arrival : path.arrivals()) {
        if (arrival.input() >= path.revealed()) continue;
        const std::uint16_t column = column_of_output_[arrival.output()];
        const unsigned row = bank.rows == 1      ? 0
                             : row_of == nullptr ? arrival.input()
                                                 : row_of[arrival.input()];
        const std::size_t queue = row * columns_.size() + column;
        ++lengths_[queue];
        ++arriving_[queue];
        if ((arrival.marks() & rtl::cell::last) != 0) continue;
        ++sending_[queue];
        ++columns_[column].senders;
        senders_.push_back({arrival.input(), column});
    }
}

// Cells cross to a later bank only as the scheduler lets them, so one at most is sure to come.
void survey::add_upstream(const rtl::buffer_bank& before) {
    const bool by_output = before.queues->count() == before.rows * columns_.size();
    for (unsigned column = 0; column < columns_.size(); ++column) {
        std::uint32_t coming = arriving_[column];
        for (unsigned row = 0; by_output && row < before.rows; ++row) {
            coming += before.queues->size(static_cast<unsigned>(row * columns_.size() + column));
        }
        columns_[column].upstream = static_cast<float>(coming);
        lengths_[column] -= arriving_[column];
        arriving_[column] = std::min(coming, 1U);
        lengths_[column] += arriving_[column];
    }
}

std::size_t survey::find_busy() {
    std::uint32_t* const numbers = busy_numbers_.data();
    const std::uint32_t* const lengths = lengths_.data();
    const auto queues = static_cast<std::uint32_t>(lengths_.size());
    std::size_t count = 0;
    for (std::uint32_t queue = 0; queue < queues; ++queue) {
        numbers[count] = queue;
        count += lengths[queue] != 0 ? 1 : 0;
    }
    return count;
}

void survey::add_up_rivals(std::size_t busy) {
    backlog_ = 0;
    for (const std::uint32_t queue : std::span(busy_numbers_).first(busy)) {
        const auto length = static_cast<float>(lengths_[queue]);
        for (line* each : {&rows_[places_[queue].row], &columns_[places_[queue].column]}) {
            each->backlog += length;
            ++each->busy;
        }
        backlog_ += length;
    }
}

void survey::describe(busy_queue& queue) const {
    const line& column = columns_[places_[queue.number].column];
    queue.length = lengths_[queue.number];
    queue.starts_episode =
        queue.length == arriving_[queue.number] && column.senders <= usual_senders_;
    const auto length = static_cast<float>(queue.length);
    features& seen = queue.seen = {};
    seen[constant] = 1;
    seen[own_length] = length;
    seen[shortness] = 1 / (1 + length);
    seen[upstream_backlog] = column.upstream;
    seen[own_senders] = static_cast<float>(sending_[queue.number]);
    seen[all_senders] = static_cast<float>(senders_.size());
}

void survey::describe_rivals(busy_queue& queue) const {
    const line& row = rows_[places_[queue.number].row];
    const line& column = columns_[places_[queue.number].column];
    features& seen = queue.seen;
    const float length = seen[own_length];
    seen[other_backlog] = backlog_ - row.backlog - column.backlog + length;
    if (rows_.size() == 1) return;  // Output buffers do not compete.
    seen[row_backlog] = row.backlog - length;
    seen[column_backlog] = column.backlog - length;
    seen[row_rivals] = row.busy - 1;
    seen[column_rivals] = column.busy - 1;
    seen[row_pressure] = std::sqrt(length * seen[row_backlog]);
    seen[column_pressure] = std::sqrt(length * seen[column_backlog]);
    seen[column_senders] = column.senders - seen[own_senders];
}

// Rotating queues do not compete: their neighbours would only add noise.
void survey::describe_rotation(busy_queue& queue) const {
    features& seen = queue.seen;
    const place at = places_[queue.number];
    seen[column_senders] = columns_[at.column].senders - seen[own_senders];
    seen[time_to_service] = reads_.wait(at.row, at.column);
    if (columns_[at.column].senders == 0) return;
    for (const sender each : senders_) {
        if (each.column == at.column) seen[senders_distance] += writes_.wait(each.input, at.row);
    }
}

}  // namespace crosspoint::explore
