#pragma once

#include <stdexcept>
#include <string>

/// What solvers throw. Catch `solver_error` to fall back on a simulation.
namespace crosspoint::analytical {

/// A solver has no answer for a valid question. Invalid arguments throw std::invalid_argument.
class solver_error : public std::runtime_error {
public:
    explicit solver_error(const std::string& message);
};

/// The model exceeds the solver's limit. Thrown before any work; names the size and the limit.
class too_large : public solver_error {
public:
    using solver_error::solver_error;
};

/// An unlimited buffer is offered at least its capacity, so it has no steady state.
class unstable : public solver_error {
public:
    using solver_error::solver_error;
};

/// An iteration stopped short of its tolerance. Names the residual that it reached.
class not_converged : public solver_error {
public:
    using solver_error::solver_error;
};

}  // namespace crosspoint::analytical
