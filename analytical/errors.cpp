#include <crosspoint/analytical/errors.hpp>

namespace crosspoint::analytical {

solver_error::solver_error(const std::string& message) : std::runtime_error(message) {}

}  // namespace crosspoint::analytical
