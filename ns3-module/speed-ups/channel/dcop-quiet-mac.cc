#include "dcop-quiet-mac.h"

#include "ns3/ap-wifi-mac.h"
#include "ns3/channel-access-manager.h"
#include "ns3/frame-exchange-manager.h"
#include "ns3/mac-rx-middle.h"
#include "ns3/qos-txop.h"
#include "ns3/simulator.h"
#include "ns3/sta-wifi-mac.h"
#include "ns3/wifi-mac-queue.h"
#include "ns3/wifi-net-device.h"

#include <algorithm>

namespace ns3 {

namespace {

constexpr uint8_t LINK = 0;
// A hold lasts this long, and is renewed before the longest back-off, of 21 ms, could outlast it.
constexpr int64_t HOLD_NS = 1000000000, RENEWAL_NS = 100000000;

// These two make protected members of ns-3 public. No object has either type.
struct OpenTxop : Txop {
    using Txop::GetBackoffSlots;
    using Txop::UpdateBackoffSlotsNow;
};

struct OpenExchanges : FrameExchangeManager {
    using FrameExchangeManager::m_rxMiddle;
    using FrameExchangeManager::m_txTimer;
};

// A copy of a MAC's own manager, which differs only in where its frames go.
class DirectExchanges : public FrameExchangeManager {
  public:
    DirectExchanges(const FrameExchangeManager &original, DcopQuietMac::Sender sender)
        : FrameExchangeManager(original), m_sender(std::move(sender)) {}

  private:
    // The end of a broadcast is learnt from a trace of the PHY.
    void ForwardMpduDown(Ptr<WifiMpdu> mpdu, WifiTxVector &how) override {
        if (mpdu->GetHeader().GetAddr1().IsGroup()) {
            FrameExchangeManager::ForwardMpduDown(mpdu, how);
        } else {
            m_sender(Create<WifiPsdu>(mpdu, false), how);
        }
    }

    DcopQuietMac::Sender m_sender;
};

} // namespace

DcopQuietMac::DcopQuietMac(const Ptr<WifiNetDevice> &device, const Ptr<WifiMacQueue> &queue)
    : m_isQos(device->GetMac()->GetQosSupported()),
      m_access(PeekPointer(device->GetMac()->GetChannelAccessManager())),
      m_exchanges(PeekPointer(device->GetMac()->GetFrameExchangeManager())),
      m_txop(m_isQos ? PeekPointer(device->GetMac()->GetQosTxop(AC_BE))
                     : PeekPointer(device->GetMac()->GetTxop())),
      m_queue(PeekPointer(queue)), m_phy(PeekPointer(device->GetPhy())),
      m_rates(PeekPointer(device->GetRemoteStationManager())) {}

void DcopQuietMac::BypassPhy(Sender sender) {
    if (!m_isQos) {
        Ptr<FrameExchangeManager> direct(new DirectExchanges(*m_exchanges, std::move(sender)),
                                         false);
        m_access->SetupFrameExchangeManager(direct);
        m_exchanges = PeekPointer(direct);
        // The MAC disposes only of the original, and the copy would keep the MAC alive.
        Simulator::ScheduleDestroy([direct] { direct->Dispose(); });
    }
}

void DcopQuietMac::Pause(int64_t now, int64_t until) {
    // As in ChannelAccessManager::UpdateBackoff, a QoS station also counts the slot that has begun.
    int64_t idle = now - (m_quietUntil + m_gap);
    if (m_heldUntil > 0 && m_slotsLeft > 0 && idle >= 0) {
        m_slotsLeft = std::max<int64_t>(m_slotsLeft - idle / m_slot - (m_isQos ? 1 : 0), 0);
    }
    m_quietUntil = until;
    if (m_heldUntil < until + RENEWAL_NS) {
        Hold(now);
    }
    if (m_heldUntil > 0 && m_hasPackets) {
        m_due = until + m_gap + m_slotsLeft * m_slot - 1;
    }
}

void DcopQuietMac::Hold(int64_t now) {
    // A MAC in an exchange of its own draws a new back-off at the end, so it is told the truth.
    if (m_txop->GetAccessStatus(LINK) == Txop::GRANTED) {
        m_access->NotifyNavStartNow(TimeStep(m_quietUntil - now));
        return;
    }
    m_access->NotifyNavStartNow(TimeStep(m_quietUntil + HOLD_NS - now));
    if (m_heldUntil == 0) {
        m_slot = m_phy->GetSlot().GetTimeStep();
        m_gap = m_phy->GetSifs().GetTimeStep() + m_txop->GetAifsn(LINK) * m_slot;
        m_slotsLeft = (m_txop->*&OpenTxop::GetBackoffSlots)(LINK);
        m_hasPackets = !m_queue->IsEmpty();
    }
    m_heldUntil = m_quietUntil + HOLD_NS;
}

void DcopQuietMac::Release() {
    if (m_heldUntil == 0) {
        return;
    }
    m_heldUntil = 0;
    m_due = NEVER;
    Time now = Simulator::Now(), quietUntil = TimeStep(m_quietUntil);
    int64_t counted = (m_txop->*&OpenTxop::GetBackoffSlots)(LINK)-m_slotsLeft;
    if (counted > 0) {
        (m_txop->*&OpenTxop::UpdateBackoffSlotsNow)(static_cast<uint32_t>(counted),
                                                    Min(now, quietUntil), LINK);
    }
    m_access->NotifyNavResetNow(quietUntil - now);
}

// A packet that joins others in the queue changes nothing in the wait for the channel.
void DcopQuietMac::ExpectPacket() {
    if (!m_hasPackets) {
        Release();
    }
}

// This is what the private FrameExchangeManager::RxStartIndication does.
void DcopQuietMac::ExpectFrame(const Time &left) {
    WifiTxTimer &timer = m_exchanges->*&OpenExchanges::m_txTimer;
    if (m_heldUntil == 0 && timer.IsRunning()) {
        timer.Reschedule(left + NanoSeconds(1));
        m_access->NotifyAckTimeoutResetNow();
    }
}

void DcopQuietMac::ReceiveData(const WifiPsdu &psdu) {
    (m_exchanges->*&OpenExchanges::m_rxMiddle)->Receive(*psdu.begin(), LINK);
}

// A fixed rate needs to know nothing of the signal's strength.
void DcopQuietMac::ReceiveAnswer(const Ptr<const WifiPsdu> &psdu, const WifiTxVector &how) {
    m_exchanges->Receive(psdu, {}, how, {true});
}

WifiTxVector DcopQuietMac::ChooseAnswer(const WifiPsdu &question, const WifiTxVector &how) const {
    const WifiMacHeader &header = question.GetHeader(0);
    return header.IsRts() ? m_rates->GetCtsTxVector(header.GetAddr2(), how.GetMode())
                          : m_rates->GetAckTxVector(header.GetAddr2(), how);
}

// The MAC then waits for an EIFS.
void DcopQuietMac::ReceiveSpoilt([[maybe_unused]] const WifiTxVector &how) {
    Release();
#if DCOP_NS3_MINOR < 48
    m_access->NotifyRxEndErrorNow();
#else
    m_access->NotifyRxEndErrorNow(how);
#endif
}

} // namespace ns3
