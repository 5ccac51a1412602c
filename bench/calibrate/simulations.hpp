#pragma once

#include <crosspoint/tb/scenario.hpp>

#include <filesystem>
#include <map>
#include <string>

namespace crosspoint::tb {

struct measurement {
    double value = 0;
    double standard_error = 0;
};

/// By metric. Those that a run could not estimate well are left out.
using measurements = std::map<std::string, measurement>;

/// The flags that give these settings.
std::string flags_of(const settings& written);

/// Simulates each scenario once, however many models are measured on it.
class simulations {
public:
    /// Unless `cache` is empty, results are read from that file and added to it.
    explicit simulations(std::filesystem::path cache);

    /// Throws std::runtime_error if the run breaks an invariant.
    const measurements& of(const settings& written);

private:
    std::filesystem::path cache_;
    std::map<std::string, measurements> known_;
};

}  // namespace crosspoint::tb
