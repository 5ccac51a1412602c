#include <crosspoint/traffic/cell.hpp>

#include <ostream>

namespace crosspoint::traffic {

std::ostream& operator<<(std::ostream& out, cell value) {
    return out << value.input() << "->" << value.output() << '@' << value.arrival_slot();
}

}  // namespace crosspoint::traffic
