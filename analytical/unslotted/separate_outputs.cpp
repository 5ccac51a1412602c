// The two models that solve one output at a time, given how long each input stays away from it.
// Sweeping over the outputs, each using the others' latest result, needs no damping.

#include <crosspoint/analytical/errors.hpp>

#include <fmt/core.h>
#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>
#include <cstdint>

#include "analytical/unslotted/contention.hpp"

namespace crosspoint::analytical::unslotted {
namespace {

constexpr double most_work_a_sweep = 4e7;

// Repeats `sweep`, which costs `work` and returns the largest relative change that it made.
void sweep_until_settled(double work, work_budget& budget, const std::function<double()>& sweep) {
    constexpr int most_sweeps = 20'000;
    double change = 0;
    for (int done = 0; done < most_sweeps; ++done) {
        budget.spend_extended(work);
        change = sweep();
        if (change < 1e-12) return;
    }
    throw not_converged(fmt::format("the outputs' queues still change by {:.1e} a sweep", change));
}

// An input that sends to a station, which is one output or several that are alike.
struct sender {
    std::size_t input;
    double share;
    double stay;  // Mean time there per packet of the input, wherever that packet goes.
};

struct station {
    double rate;
    double outputs;
    std::vector<sender> senders;
};

// Where the inputs' heads spend their time. Kept between calls, as the next solution is near.
class stay_table {
public:
    stay_table(const layout& fabric, const std::vector<std::vector<std::size_t>>& groups)
        : head_time_(fabric.inputs.size()) {
        constexpr double negligible_share = 1e-14;
        for (const auto& group : groups) {
            station next{
                fabric.transfer_rate(group.front()), static_cast<double>(group.size()), {}};
            for (std::size_t input = 0; input < head_time_.size(); ++input) {
                const double share = next.outputs * fabric.routing[input][group.front()];
                if (share < negligible_share) continue;
                next.senders.push_back({input, share, share / next.rate});
                head_time_[input] += share / next.rate;
            }
            stations.push_back(std::move(next));
        }
    }

    // The sender's time away from its station per packet, times its pace's `active`.
    [[nodiscard]] double away(const sender& from, const std::vector<pace>& paces) const {
        const pace& own = paces[from.input];
        return own.idle + own.active * std::max(0.0, head_time_[from.input] - from.stay);
    }

    // Returns the relative change in the input's time at the head.
    double set_stay(sender& from, double per_visit) {
        const double change = from.share * per_visit - from.stay;
        from.stay = from.share * per_visit;
        head_time_[from.input] += change;
        return std::abs(change) / head_time_[from.input];
    }

    std::vector<station> stations;

private:
    std::vector<double> head_time_;
};

class paper_queues {
public:
    explicit paper_queues(const layout& fabric)
        : fabric_(&fabric), table_(fabric, fabric.alike_outputs()) {
        constexpr double per_input = 300;  // Some twenty trials of a root.
        work_ = per_input * static_cast<double>(table_.stations.size() * fabric.inputs.size());
        require_within_limit("the paper's model of unlike outputs", work_, "operations a sweep",
                             most_work_a_sweep);
    }

    std::vector<head_view> operator()(const std::vector<pace>& paces, work_budget& budget) {
        std::vector<polynomial> found(table_.stations.size());
        sweep_until_settled(work_, budget, [&] {
            double change = 0;
            for (std::size_t index = 0; index < found.size(); ++index) {
                station& at = table_.stations[index];
                found[index] = weights(balancing_intensity(at, paces));
                const double stay = mean_stay(at.rate, fabric_->planes, found[index]);
                for (sender& from : at.senders)
                    change = std::max(change, table_.set_stay(from, stay));
            }
            return change;
        });
        std::vector<head_view> views(paces.size());
        for (std::size_t index = 0; index < found.size(); ++index) {
            const station& at = table_.stations[index];
            for (const sender& from : at.senders)
                add_output(views[from.input], at.rate, from.share, found[index]);
        }
        return views;
    }

private:
    // π(k) up to a factor, for k below the number of inputs; `intensity` is Λ′/μ.
    [[nodiscard]] polynomial weights(double intensity) const {
        polynomial found{1};
        for (std::size_t heads = 1; heads < fabric_->inputs.size(); ++heads) {
            found.push_back(found.back() * intensity / in_transfer(heads, fabric_->planes));
            if (found.back() > 1e300L)
                for (long double& weight : found) weight *= 1e-300L;
        }
        return found;
    }

    // What the M/M/m/M queue carries at this intensity, less what its senders would then bring.
    [[nodiscard]] double excess(const station& at, const std::vector<pace>& paces,
                                double intensity) const {
        const polynomial found = weights(intensity);
        long double open = 0;
        for (const long double weight : found) open += weight;
        const long double full =
            found.back() * intensity / in_transfer(found.size(), fabric_->planes);
        double surplus =
            at.outputs * at.rate * static_cast<double>(intensity * open / (open + full));
        const double stay = mean_stay(at.rate, fabric_->planes, found);
        for (const sender& from : at.senders) {
            const double visits = paces[from.input].active * from.share;
            surplus -= visits / (table_.away(from, paces) + visits * stay);
        }
        return surplus;
    }

    [[nodiscard]] double balancing_intensity(const station& at,
                                             const std::vector<pace>& paces) const {
        // Searches x / (1 + x), since an output that never idles has an infinite intensity x.
        constexpr double top = 1 - 1e-13;
        const auto intensity = [](double folded) { return folded / (1 - folded); };
        const auto gap = [&](double folded) { return excess(at, paces, intensity(folded)); };
        const double at_zero = gap(0);
        const double at_top = gap(top);
        if (at_zero >= 0) return 0;
        if (at_top <= 0) return intensity(top);
        std::uintmax_t steps = 200;
        const auto bracket = boost::math::tools::toms748_solve(
            gap, 0.0, top, at_zero, at_top, boost::math::tools::eps_tolerance<double>(), steps);
        return intensity(bracket.first);
    }

    const layout* fabric_;
    stay_table table_;
    double work_;
};

class finite_sources {
public:
    explicit finite_sources(const layout& fabric)
        : planes_(fabric.planes),
          table_(fabric, group_alike(fabric.outputs, [](auto, auto) { return false; })) {
        for (const station& at : table_.stations) {
            const auto senders = static_cast<double>(at.senders.size());
            work_ += senders * (senders * std::log2(senders + 1) + 100);
        }
        require_within_limit("this routing matrix", work_, "operations a sweep", most_work_a_sweep);
    }

    std::vector<head_view> operator()(const std::vector<pace>& paces, work_budget& budget) {
        std::vector<head_view> views;
        sweep_until_settled(work_, budget, [&] {
            views.assign(paces.size(), {});
            double change = 0;
            for (station& at : table_.stations) change = std::max(change, solve(at, paces, views));
            return change;
        });
        return views;
    }

private:
    double solve(station& at, const std::vector<pace>& paces, std::vector<head_view>& views) {
        double change = 0;
        leave_each_out(
            0, at.senders.size(), polynomial{1},
            [&](polynomial& present, std::size_t index) {
                const sender& from = at.senders[index];
                add_customer(present, table_.away(from, paces),
                             paces[from.input].active * from.share / at.rate);
            },
            [&](std::size_t index, polynomial& found) {
                long double orders = 1;
                for (std::size_t heads = 1; heads < found.size(); ++heads) {
                    orders *= static_cast<double>(heads) / in_transfer(heads, planes_);
                    found[heads] *= orders;
                }
                sender& from = at.senders[index];
                add_output(views[from.input], at.rate, from.share, found);
                change =
                    std::max(change, table_.set_stay(from, mean_stay(at.rate, planes_, found)));
            });
        return change;
    }

    unsigned planes_;
    stay_table table_;
    double work_ = 0;
};

}  // namespace

contention virtual_queues(const layout& fabric) {
    return paper_queues(fabric);
}

contention finite_source_queues(const layout& fabric) {
    return finite_sources(fabric);
}

}  // namespace crosspoint::analytical::unslotted
