// What can be checked only from inside the simulator. tests/unit/ns3*.c check the rest.
#include "ns3/dcop-radio-network.h"
#include "ns3/node-list.h"
#include "ns3/simulator.h"
#include "ns3/test.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"

#include <malloc.h>

using namespace ns3;

namespace {

// Radios on a line.
class Line {
  public:
    Line(const std::vector<double> &xs, const std::map<std::string, std::string> &settings) {
        for (double x : xs) {
            m_points.push_back({x, 0, 0});
        }
        m_layout.agent_count = m_layout.node_count = static_cast<int>(xs.size());
        m_layout.names = NAMES;
        m_layout.positions = m_points.data();
        dcop_settings given{};
        for (const auto &[key, value] : settings) {
            dcop_settings_set(&given, key.c_str(), value.c_str(), &error);
        }
        dcop_settings_resolve(dcop_ns3_network.options, &given, &m_settings, &error);
        dcop_settings_free(&given);
        m_network = DcopRadioNetwork::Open(&m_layout, &m_settings, 1, 0, &error);
        m_network->given.listener = [](void *, dcop_event, uint64_t, dcop_time) { return true; };
    }
    ~Line() {
        m_network->close(m_network);
        dcop_settings_free(&m_settings);
    }

    Ptr<WifiPhy> GetPhy(int node) const {
        auto device = DynamicCast<WifiNetDevice>(NodeList::GetNode(node)->GetDevice(0));
        return device->GetPhy();
    }
    void Send(int from, int to, int64_t bytes) {
        m_network->send(m_network, from, to, bytes, 0, &error);
    }
    bool Run() { return m_network->run(m_network, &error); }

    dcop_error error{};

  private:
    static constexpr const char *NAMES[] = {"a", "b", "c", "d", "e", "f", "g", "h"};
    std::vector<dcop_point> m_points;
    dcop_layout m_layout{};
    dcop_settings m_settings{};
    dcop_network *m_network;
};

class NeedlessRetransmissionTest : public TestCase {
  public:
    NeedlessRetransmissionTest() : TestCase("retransmissions far beyond the losses are noticed") {}

  private:
    // Two hidden senders give these counts with ns-3's own recovery, and with ours.
    void DoRun() override {
        DcopNetwork::Counts faulty = {3000, 7, 20}, sound = {285, 3, 26};
        NS_TEST_ASSERT_MSG_EQ(faulty.RetransmitsWithoutCause(20), true, "it was missed");
        NS_TEST_ASSERT_MSG_EQ(sound.RetransmitsWithoutCause(20), false, "a false alarm");
    }
};

class DeafReceiverTest : public TestCase {
  public:
    DeafReceiverTest() : TestCase("a message that cannot get through is named") {}

  private:
    void DoRun() override {
        // Before the handshake, and in the middle of the transfer.
        for (int deafAtMs : {0, 50}) {
            Line line({0, 100}, {{"rts-cts", "off"}, {"fidelity", "full"}});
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
        if (!dcop_has_accelerated_channel) {
            std::puts("skipped: this build has no accelerated channel");
            return;
        }
        Line line({0, 10, 400, 410}, {{"fidelity", "full"}});
        line.Send(0, 1, 200000);
        size_t before = mallinfo2().uordblks;
        NS_TEST_ASSERT_MSG_EQ(line.Run(), true, line.error.message);
        // Left alone, ns-3 takes 5 MB here.
        NS_TEST_ASSERT_MSG_LT(mallinfo2().uordblks, before + 1500000, "the heap grew");
    }
};

class DcopRadioTestSuite : public TestSuite {
  public:
    DcopRadioTestSuite() : TestSuite("dcop") {
        AddTestCase(new NeedlessRetransmissionTest);
        AddTestCase(new DeafReceiverTest);
        AddTestCase(new BystanderMemoryTest);
    }
};

DcopRadioTestSuite suite;

} // namespace
