// A scheduler of your own, as a plug-in: connect the oldest head cells first, greedily.
#include <crosspoint/rtl_models/plugin.hpp>

#include <algorithm>
#include <vector>

namespace rtl = crosspoint::rtl;

class oldest_first final : public rtl::scheduler {
public:
    explicit oldest_first(const rtl::scheduler_parameters& parameters) : size_(parameters.size) {}

    [[nodiscard]] bool reads_queues() const override { return true; }

    void choose(const rtl::request_matrix& requests, rtl::matching& chosen) const override {
        std::vector<rtl::connection> wanted;
        for (unsigned input = 0; input < size_.inputs; ++input) {
            for (unsigned output = 0; output < size_.outputs; ++output) {
                if (requests.test(input, output)) wanted.emplace_back(input, output);
            }
        }
        std::stable_sort(wanted.begin(), wanted.end(), [&](rtl::connection a, rtl::connection b) {
            return requests.age(a.input, a.output) > requests.age(b.input, b.output);
        });
        for (const rtl::connection next : wanted) {
            const auto collides = [&](rtl::connection made) {
                return made.input == next.input || made.output == next.output;
            };
            if (std::none_of(chosen.begin(), chosen.end(), collides)) chosen.push_back(next);
        }
    }

    // The clock edge. Pointers and other state would move here; ages need none.
    void commit(const rtl::request_matrix& /*requests*/, const rtl::matching& /*chosen*/) override {
    }

    [[nodiscard]] std::unique_ptr<rtl::scheduler> clone() const override {
        return std::make_unique<oldest_first>(*this);
    }

private:
    rtl::switch_size size_;
};

CROSSPOINT_SCHEDULER_PLUGIN(oldest_first)
