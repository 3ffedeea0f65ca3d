// The version of ns-3 that the module is built against. CMake defines DCOP_NS3_MINOR.
#ifndef DCOP_NS3_VERSION_H
#define DCOP_NS3_VERSION_H

#include <string>

namespace ns3 {

inline std::string GetNs3Version() {
    return "3." + std::to_string(DCOP_NS3_MINOR);
}

} // namespace ns3

#endif
