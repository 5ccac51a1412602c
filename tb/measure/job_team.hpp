#pragma once

#include <crosspoint/tb/result.hpp>

#include <atomic>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "tb/measure/batched_run.hpp"

namespace crosspoint::tb {

/// The further jobs of one run: independent replications, each in a forked process, since a process
/// has one SystemC kernel. The caller is job 0 and takes every decision. All jobs meet only at the
/// checkpoints of their series, which depend on simulated time alone, so the result does too.
///
/// What a job throws, or its death, is thrown here as std::runtime_error. Jobs end with the team,
/// even if its process is killed.
class job_team {
public:
    /// Each is called in the job's own process, once the first order has come.
    struct recipe {
        std::function<scenario(unsigned job)> subject;
        std::function<std::unique_ptr<simulation>(const scenario&)> model;
    };
    /// The way to the next checkpoint.
    struct stretch {
        std::uint64_t limit = 0;
        bool shares_limit = false;  ///< If so, it is for all jobs together.
        std::uint64_t backlog_limit = 0;
    };
    /// Of the further jobs together.
    struct progress {
        std::uint64_t elapsed = 0;
        std::optional<stop_reason> ended{};
        bool shows_overload = false;
    };

    /// `jobs` counts the caller, which must have no other threads if it is above 1.
    explicit job_team(unsigned jobs = 1, const recipe& make = {},
                      const std::atomic<bool>* interrupt = nullptr);
    job_team(const job_team&) = delete;
    job_team& operator=(const job_team&) = delete;
    ~job_team();

    [[nodiscard]] unsigned size() const;
    /// How far one job goes.
    [[nodiscard]] std::uint64_t limit_of(unsigned job, const stretch& next) const;

    /// These do to every job what the members of that name do to `own`, and `own` too.
    void restart(batched_run& own);
    progress run_to_checkpoint(batched_run& own, const stretch& next);
    void finish(batched_run& own, result& measured);

    /// The batches of all jobs, one job after another, and merged to about as many as one job has.
    /// They are then like those of one long run, and jobs that disagree widen the intervals.
    /// The side series of `own` are joined as well.
    batch_series join_series(const batched_run& own);
    /// Lets the further jobs finish while the caller estimates. No order but `finish` may follow.
    void dismiss(bool steady, bool overloaded);

private:
    class member;

    std::shared_ptr<std::atomic<bool>> stop_;  // In memory that the processes share.
    std::vector<std::unique_ptr<member>> members_;
};

}  // namespace crosspoint::tb
