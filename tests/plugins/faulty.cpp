// A plug-in that goes wrong in its third cycle, in the way that `iterations` numbers.
#include <crosspoint/rtl_models/plugin.hpp>

#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <stdexcept>

namespace rtl = crosspoint::rtl;

class faulty final : public rtl::scheduler {
public:
    explicit faulty(const rtl::scheduler_parameters& parameters) : fault_(parameters.iterations) {}

    void choose(const rtl::request_matrix& /*requests*/, rtl::matching& chosen) const override {
        if (cycle_ != 2) return;
        if (fault_ == 1) std::raise(SIGSEGV);
        if (fault_ == 2) std::abort();
        if (fault_ == 3) std::exit(0);
        while (fault_ == 4) pause();
        if (fault_ == 5) throw std::logic_error("no credit");
        if (fault_ == 6) chosen.push_back({0, 2});
    }
    void commit(const rtl::request_matrix& /*requests*/, const rtl::matching& /*chosen*/) override {
        ++cycle_;
    }
    [[nodiscard]] std::unique_ptr<rtl::scheduler> clone() const override {
        return fault_ == 7 ? nullptr : std::make_unique<faulty>(*this);
    }

private:
    unsigned fault_;
    unsigned cycle_ = 0;
};

CROSSPOINT_SCHEDULER_PLUGIN(faulty)
