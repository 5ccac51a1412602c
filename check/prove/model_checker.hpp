#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "check/prove/circuit.hpp"
#include "check/tools/workshop.hpp"

namespace crosspoint::check::prove {

struct reachability {
    enum class verdict { never, reached, undecided };

    verdict is = verdict::undecided;
    trace path{};  ///< If it is reached: the net is high in the last step.

    [[nodiscard]] bool never() const { return is == verdict::never; }
    [[nodiscard]] bool reached() const { return is == verdict::reached; }
};

/// The path with as few inputs high as still reach the target, within a bounded effort.
trace sparser(const circuit& logic, net target, trace path);

/// Asks ABC whether a net can ever be high. Time is CPU time, so that a busy machine gives the same
/// answers. Each question gets the present `slice` of it, and one that stays undecided is tried
/// again once the slice has grown.
class model_checker {
public:
    enum class aim {
        either,
        find_limit,  ///< One of a series, in which paths are likely until the limit is found.
        find_path    ///< No proof is expected, and none is tried.
    };

    /// Throws std::invalid_argument if ABC is missing.
    static std::filesystem::path program();

    model_checker(const circuit& logic, double seconds);

    /// If possible, the path does without undefined values. One that cannot has them in it.
    const reachability& ask(net target, aim wish = aim::either);

    /// Lengthens the slice, for another round over that many open goals. False if time is up.
    bool next_round(std::size_t open_goals);
    [[nodiscard]] unsigned round() const { return round_; }
    [[nodiscard]] bool is_out_of_time() const { return seconds_left() < 0.5; }

private:
    /// PDR proves most and finds short paths. `dprove` merges equal nodes, which wide logic needs,
    /// and uses BDDs on small logic. BMC finds the long paths.
    enum class engine { pdr, dprove, bmc };

    struct attempt {
        reachability found;
        unsigned round = 0;
    };

    [[nodiscard]] double seconds_left() const { return deadline_ - cpu_seconds_used(); }
    [[nodiscard]] std::string commands_of(engine chosen, aim wish) const;
    reachability solve(net target, aim wish, bool undefined_is_zero);

    const circuit& logic_;
    std::filesystem::path abc_ = program();
    workshop shop_;
    double deadline_;
    double slice_ = 0;
    unsigned round_ = 0;
    /// Questions come in series of like ones, so the engine that last succeeded goes first.
    std::map<aim, std::vector<engine>> engines_{
        {aim::either, {engine::pdr, engine::dprove, engine::bmc}},
        {aim::find_limit, {engine::bmc, engine::dprove, engine::pdr}},
        {aim::find_path, {engine::bmc}}};
    std::map<std::uint32_t, attempt> attempts_;
};

}  // namespace crosspoint::check::prove
