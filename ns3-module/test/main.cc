// Runs the test suites outside a source tree of ns-3, which has a runner of its own.
#include "ns3/test.h"

int main(int argc, char **argv) {
    return ns3::TestRunner::Run(argc, argv);
}
