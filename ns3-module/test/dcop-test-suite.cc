// What can be checked only from inside the simulator. tests/unit/ns3*.c check the rest.
#include "dcop-helper.h"
#include "dcop-medium.h"

#include "ns3/simulator.h"
#include "ns3/test.h"

#include <malloc.h>

using namespace ns3;

namespace {

// Nodes on a line, and the times at which their messages arrive.
class Line {
  public:
    Line(const std::vector<double> &xs, const std::map<std::string, std::string> &settings) {
        for (double x : xs) {
            m_points.push_back({x, 0});
        }
        m_layout.agent_count = m_layout.node_count = static_cast<int>(xs.size());
        m_layout.names = NAMES;
        m_layout.positions = m_points.data();
        for (const auto &[key, value] : settings) {
            m_dcop.Set(key, value);
        }
        m_network = m_dcop.InstallNetwork(m_layout);
        m_network->context = this;
        m_network->listener = [](void *self, dcop_event, uint64_t, dcop_time now) {
            static_cast<Line *>(self)->arrivals.push_back(now);
            return true;
        };
    }

    Ptr<DcopWifiPhy> GetPhy(int node) const {
        auto device = DynamicCast<WifiNetDevice>(m_dcop.GetNodes().Get(node)->GetDevice(0));
        return DynamicCast<DcopWifiPhy>(device->GetPhy());
    }
    void Send(int from, int to, int64_t bytes) {
        m_network->send(m_network, from, to, bytes, 0, &error);
    }
    bool Run() { return m_network->run(m_network, &error); }

    std::vector<dcop_time> arrivals;
    dcop_error error{};

  private:
    static constexpr const char *NAMES[] = {"a", "b", "c", "d", "e", "f", "g", "h"};
    std::vector<dcop_point> m_points;
    dcop_layout m_layout{};
    DcopHelper m_dcop;
    dcop_network *m_network;
};

class FullIsStockTest : public TestCase {
  public:
    FullIsStockTest() : TestCase("fidelity=full gives the nanoseconds of ns-3's own channel") {}

  private:
    static std::vector<dcop_time> Arrivals(const char *profile, bool stock) {
        Line line({0, 190, 400, 549, 551, 790, 1000, 1200},
                  {{"fidelity", "full"}, {"profile", profile}, {"range-m", "250"}});
        for (int node = 0; stock && node < 8; node++) {
            line.GetPhy(node)->SetMedium(nullptr, 0);
        }
        line.Send(0, 7, 8000);
        line.Send(6, 5, 40000);
        line.Send(3, 1, 10000);
        line.Run();
        return line.arrivals;
    }

    void DoRun() override {
        for (const char *profile : {"paper", "802.11g", "802.11n"}) {
            std::vector<dcop_time> stock = Arrivals(profile, true);
            NS_TEST_ASSERT_MSG_EQ(stock.size(), 3, profile);
            NS_TEST_ASSERT_MSG_EQ((Arrivals(profile, false) == stock), true, profile);
        }
    }
};

class DeafReceiverTest : public TestCase {
  public:
    DeafReceiverTest() : TestCase("a message that cannot get through is named") {}

  private:
    void DoRun() override {
        // Before the handshake, and in the middle of the transfer.
        for (int deafAtMs : {0, 50}) {
            Line line({0, 100}, {{"rts-cts", "off"}});
            Simulator::Schedule(MilliSeconds(deafAtMs),
                                [&line] { line.GetPhy(1)->SetRxNoiseFigure(200); });
            line.Send(0, 1, 20000);
            NS_TEST_ASSERT_MSG_EQ(line.Run(), false, "it was delivered");
            NS_TEST_ASSERT_MSG_EQ(line.error.fault, DCOP_UNDELIVERED, line.error.message);
            NS_TEST_ASSERT_MSG_NE(
                std::string(line.error.message).find("20000 bytes from 'a' to 'b'"),
                std::string::npos, line.error.message);
        }
    }
};

class BystanderMemoryTest : public TestCase {
  public:
    BystanderMemoryTest() : TestCase("radios that only sense do not hoard memory") {}

  private:
    void DoRun() override {
        Line line({0, 10, 400, 410}, {{"fidelity", "full"}});
        line.Send(0, 1, 200000);
        size_t before = mallinfo2().uordblks;
        NS_TEST_ASSERT_MSG_EQ(line.Run(), true, line.error.message);
        // Left alone, ns-3 takes 5 MB here.
        NS_TEST_ASSERT_MSG_LT(mallinfo2().uordblks, before + 1500000, "the heap grew");
    }
};

class DcopTestSuite : public TestSuite {
  public:
    DcopTestSuite() : TestSuite("dcop") {
        AddTestCase(new FullIsStockTest);
        AddTestCase(new DeafReceiverTest);
        AddTestCase(new BystanderMemoryTest);
    }
};

} // namespace

int main(int argc, char **argv) {
    static DcopTestSuite suite;
    return TestRunner::Run(argc, argv);
}
