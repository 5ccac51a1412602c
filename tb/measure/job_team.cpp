#include "tb/measure/job_team.hpp"

#include <fmt/core.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <new>
#include <stdexcept>
#include <string>
#include <utility>

#include "tb/measure/estimator.hpp"
#include "tb/measure/job_channel.hpp"
#include "tb/measure/job_report.hpp"
#include "tb/measure/overload.hpp"
#include "tb/measure/side_series.hpp"

namespace crosspoint::tb {
namespace {

// Every answer begins with what went wrong, which is empty if nothing did.
struct job_order {
    enum class kind { restart, run, send_series, finish };
    kind wanted = kind::restart;
    std::uint64_t limit = 0;
    std::uint64_t backlog_limit = 0;
    bool watches_flows = false;
    bool steady = false;
    bool overloaded = false;
};

// The sums, and the counts of the delays.
using sent_batch = std::pair<std::vector<double>, std::vector<std::uint64_t>>;

std::vector<side_series*> side_series_in(const batched_run& run) {
    std::vector<side_series*> found;
    list_series_of(run.model(), found);
    return found;
}

std::vector<sent_batch> share_to_send(const batch_series& series, unsigned jobs) {
    std::vector<sent_batch> sent;
    for (batch& each : series.merged_by(jobs))
        sent.emplace_back(std::move(each.sums), each.delays.counts());
    return sent;
}

void append_received(batch_series& joined, std::vector<sent_batch> received) {
    for (sent_batch& each : received) {
        batch next{std::move(each.first), {}};
        const std::vector<std::uint64_t>& delays = each.second;
        for (std::size_t bin = delays.size(); bin-- > 0;)
            next.delays.add(histogram::start_of(bin), delays[bin]);
        joined.add(std::move(next));
    }
}

job_team::progress run_as_ordered(batched_run& run, const job_order& order) {
    const measurement_plan& plan = run.model().plan();
    // Only the first job names overloaded parts, but each looks for starvation.
    if (plan.flows) plan.flows->watch(order.watches_flows && plan.duty);
    run.run_to_checkpoint(order.limit, order.backlog_limit);
    return {
        run.elapsed(), run.ended(),
        plan.can_overload && run.series().at_checkpoint() && shows_overload(run.series(), plan)};
}

job_report finish_as_ordered(const scenario& subject, batched_run& run, const job_order& order) {
    result measured{.subject = subject, .run = run_record{}, .stable = !order.overloaded};
    estimator(run.series(), run.model().plan(), order.steady, order.overloaded).report(measured);
    run.finish(measured);
    return report_of_job(run, measured);
}

[[noreturn]] void follow_orders(job_channel& first_job, const job_team::recipe& make, unsigned job,
                                unsigned jobs, const std::atomic<bool>& stop) {
    auto order = first_job.receive<job_order>();
    const scenario subject = make.subject(job);
    const std::unique_ptr<simulation> model = make.model(subject);
    batched_run run(subject, *model, &stop);
    const std::string no_problem;
    for (; order.wanted != job_order::kind::finish; order = first_job.receive<job_order>()) {
        if (order.wanted == job_order::kind::restart) {
            run.restart();
        } else if (order.wanted == job_order::kind::run) {
            first_job.send(no_problem, run_as_ordered(run, order));
        } else {
            first_job.send(no_problem, share_to_send(run.series(), jobs));
            for (const side_series* side : side_series_in(run))
                first_job.send(no_problem, share_to_send(side->of_this_job, jobs));
        }
    }
    first_job.send(no_problem, finish_as_ordered(subject, run, order));
    _exit(0);
}

[[noreturn]] void cannot_start_job() {
    throw std::runtime_error(
        fmt::format("cannot start a job: {}; try fewer --jobs", std::strerror(errno)));
}

std::shared_ptr<std::atomic<bool>> flag_shared_with_forks() {
    using flag = std::atomic<bool>;
    void* const page =
        mmap(nullptr, sizeof(flag), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (page == MAP_FAILED) cannot_start_job();
    return {new (page) flag(false), [](flag* shared) { munmap(shared, sizeof(flag)); }};
}

}  // namespace

class job_team::member {
public:
    member(const recipe& make, unsigned job, unsigned jobs, const std::atomic<bool>* interrupt,
           std::atomic<bool>& stop)
        : job_(job), interrupt_(interrupt), stop_(stop) {
        std::array<int, 2> ends{};
        if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0)
            cannot_start_job();
        channel_ = job_channel(support::descriptor(ends[0]));
        job_channel first_job{support::descriptor(ends[1])};
        const pid_t parent = getpid();
        process_ = fork();
        if (process_ < 0) cannot_start_job();
        if (process_ > 0) return;
        std::signal(SIGINT, SIG_IGN);
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        try {
            if (getppid() == parent) follow_orders(first_job, make, job, jobs, stop);
        } catch (const std::bad_alloc&) {
            first_job.send(std::string("out of memory; try fewer --jobs"));
        } catch (const std::exception& problem) {
            first_job.send(std::string(problem.what()));
        } catch (...) {  // Nothing may unwind into the caller's copy.
        }
        _exit(1);
    }
    member(const member&) = delete;
    member& operator=(const member&) = delete;
    ~member() {
        kill(process_, SIGKILL);
        while (waitpid(process_, nullptr, 0) < 0 && errno == EINTR) continue;
    }

    void give(const job_order& order) const { channel_.send(order); }

    template <class Answer>
    Answer answer() {
        constexpr int milliseconds = 50;
        pollfd waiting{channel_.number(), POLLIN, 0};
        // The interrupt's own signal ends a poll early, and must still be passed on.
        for (int ready = 0; ready == 0 || (ready < 0 && errno == EINTR);) {
            if (interrupt_ != nullptr && *interrupt_) stop_ = true;
            ready = poll(&waiting, 1, milliseconds);
        }
        std::string problem;
        try {
            problem = channel_.receive<std::string>();
            if (problem.empty()) return channel_.receive<Answer>();
        } catch (const job_channel::closed&) {
            problem = "its process crashed or was killed, perhaps for lack of memory";
        }
        throw std::runtime_error(fmt::format("job {}: {}", job_ + 1, problem));
    }

private:
    unsigned job_;
    const std::atomic<bool>* interrupt_;
    std::atomic<bool>& stop_;
    job_channel channel_{support::descriptor(-1)};
    pid_t process_ = 0;
};

job_team::job_team(unsigned jobs, const recipe& make, const std::atomic<bool>* interrupt) {
    if (jobs > 1) stop_ = flag_shared_with_forks();
    for (unsigned job = 1; job < jobs; ++job)
        members_.push_back(std::make_unique<member>(make, job, jobs, interrupt, *stop_));
}

job_team::~job_team() = default;

unsigned job_team::size() const {
    return static_cast<unsigned>(members_.size()) + 1;
}

std::uint64_t job_team::limit_of(unsigned job, const stretch& next) const {
    if (!next.shares_limit || members_.empty()) return next.limit;
    return std::max<std::uint64_t>(1, (next.limit + size() - 1 - job) / size());
}

void job_team::restart(batched_run& own) {
    for (const auto& each : members_) each->give({job_order::kind::restart});
    own.restart();
}

job_team::progress job_team::run_to_checkpoint(batched_run& own, const stretch& next) {
    const auto& flows = own.model().plan().flows;
    for (unsigned job = 1; job < size(); ++job) {
        members_[job - 1]->give({job_order::kind::run, limit_of(job, next), next.backlog_limit,
                                 flows && flows->is_watched()});
    }
    own.run_to_checkpoint(limit_of(0, next), next.backlog_limit);
    progress others;
    for (const auto& each : members_) {
        const auto made = each->answer<progress>();
        others.elapsed += made.elapsed;
        others.shows_overload = others.shows_overload || made.shows_overload;
        others.ended = std::max(others.ended, made.ended);  // The graver reasons come later.
    }
    return others;
}

batch_series job_team::join_series(const batched_run& own) {
    for (const auto& each : members_) each->give({job_order::kind::send_series});
    const auto joined_with = [&](const batch_series& first) {
        batch_series joined;
        for (batch& each : first.merged_by(size())) joined.add(std::move(each));
        for (const auto& each : members_)
            append_received(joined, each->answer<std::vector<sent_batch>>());
        return joined;
    };
    batch_series joined = joined_with(own.series());
    for (side_series* side : side_series_in(own))
        side->of_all_jobs = joined_with(side->of_this_job);
    return joined;
}

void job_team::dismiss(bool steady, bool overloaded) {
    for (const auto& each : members_)
        each->give({.wanted = job_order::kind::finish, .steady = steady, .overloaded = overloaded});
}

void job_team::finish(batched_run& own, result& measured) {
    own.finish(measured);
    if (members_.empty()) return;
    std::vector<job_report> reports{report_of_job(own, measured)};
    for (const auto& each : members_) reports.push_back(each->answer<job_report>());
    pool_job_reports(measured, reports);
}

}  // namespace crosspoint::tb
