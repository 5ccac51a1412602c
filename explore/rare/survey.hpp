#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "explore/rare/busy_queue.hpp"
#include "explore/rare/pool_survey.hpp"
#include "explore/rare/trajectory.hpp"

namespace crosspoint::explore {

/// Describes the queues of one bank that are not empty, in the order of their numbers.
class survey {
public:
    /// `load` is the mean of all arrivals in a slot.
    survey(const trajectory& path, unsigned stage, double load);

    /// The result is valid until the next call.
    std::span<const busy_queue> take(const trajectory& path);

    [[nodiscard]] unsigned stage() const { return stage_; }
    [[nodiscard]] std::size_t queues() const { return pool_ ? pool_->queues() : places_.size(); }
    /// The length that means loss: for the first bank at once, and for a later one nearly.
    [[nodiscard]] std::uint64_t overflow() const { return overflow_; }

private:
    struct place {
        std::uint16_t row;
        std::uint16_t column;
    };
    struct sender {
        unsigned input;
        unsigned column;
    };
    // When a pattern next joins two ports; right if it joins them once in a period.
    class timetable {
    public:
        timetable() = default;
        explicit timetable(const rtl::connection_pattern& pattern);
        void set_slot(std::uint64_t slot) { now_ = static_cast<std::uint32_t>(slot % period_); }
        /// After the coming slot, as a share of the period.
        [[nodiscard]] float wait(unsigned from, unsigned to) const;

    private:
        unsigned ports_ = 0;
        std::uint32_t period_ = 1;
        std::uint32_t now_ = 0;
        std::vector<std::uint32_t> phases_;
    };
    struct line {
        float backlog = 0;
        float busy = 0;
        float senders = 0;
        float upstream = 0;
    };

    void read_lengths(const rtl::buffer_bank& bank, std::uint64_t slot);
    void add_arrivals(const trajectory& path, const rtl::buffer_bank& bank);
    void add_upstream(const rtl::buffer_bank& before);
    std::size_t find_busy();
    void add_up_rivals(std::size_t busy);
    void describe(busy_queue& queue) const;
    void describe_rivals(busy_queue& queue) const;
    void describe_rotation(busy_queue& queue) const;

    std::optional<pool_survey> pool_;  // Takes over, for queues that share a pool.
    unsigned stage_;
    std::uint64_t overflow_;
    std::vector<place> places_;
    std::vector<std::uint16_t> column_of_output_;
    float usual_senders_;
    timetable reads_;
    timetable writes_;

    std::vector<std::uint32_t> lengths_;
    std::vector<std::uint32_t> arriving_;  // All zero between calls.
    std::vector<std::uint32_t> sending_;   // The same.
    std::vector<line> rows_;
    std::vector<line> columns_;
    std::vector<sender> senders_;
    float backlog_ = 0;
    std::vector<std::uint32_t> busy_numbers_;
    std::vector<busy_queue> busy_;
};

}  // namespace crosspoint::explore
