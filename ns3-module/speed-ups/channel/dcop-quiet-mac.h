// What the fast medium tells one of ns-3's MACs.
//
// Telling a MAC of every frame, only to make it pause its back-off, would be most of the work on a
// crowded channel. So a waiting MAC is held: it is told once that the channel is busy for a long
// time, and its idle slots are counted here. It is released, with the slots that it has left, just
// before its back-off ends or when it gets something to do.
#ifndef DCOP_QUIET_MAC_H
#define DCOP_QUIET_MAC_H

#include "ns3/nstime.h"
#include "ns3/ptr.h"

#include <algorithm>
#include <functional>

namespace ns3 {

class ChannelAccessManager;
class FrameExchangeManager;
class Txop;
class WifiMacQueue;
class WifiNetDevice;
class WifiPhy;
class WifiPsdu;
class WifiRemoteStationManager;
class WifiTxVector;

// Times that are plain numbers are nanoseconds.
class DcopQuietMac {
  public:
    static constexpr int64_t NEVER = INT64_MAX;

    DcopQuietMac(const Ptr<WifiNetDevice> &device, const Ptr<WifiMacQueue> &queue);

    // Takes the MAC's unicast frames before they reach its PHY. A QoS MAC is left as it is.
    using Sender = std::function<void(const Ptr<const WifiPsdu> &psdu, const WifiTxVector &how)>;
    void BypassPhy(Sender sender);

    // The channel is busy from now until then.
    void KeepQuiet(int64_t now, int64_t until) {
        if (until > m_quietUntil) {
            Pause(now, until);
        }
    }
    // It has begun to send, and so knows that the channel is busy.
    void NoteOwnFrame(int64_t end) { m_quietUntil = std::max(m_quietUntil, end); }
    // When Release must be called, if the channel stays idle.
    int64_t GetDue() const { return m_due; }
    void Release();

    // A packet is about to be queued.
    void ExpectPacket();
    // A frame for this MAC has begun, so it must not give up waiting for an answer before its end.
    void ExpectFrame(const Time &left);
    void ReceiveData(const WifiPsdu &psdu);
    void ReceiveAnswer(const Ptr<const WifiPsdu> &psdu, const WifiTxVector &how);
    void ReceiveSpoilt(const WifiTxVector &how);
    // How it would send the CTS or the ACK for a frame.
    WifiTxVector ChooseAnswer(const WifiPsdu &question, const WifiTxVector &how) const;

  private:
    void Pause(int64_t now, int64_t until);
    void Hold(int64_t now);

    int64_t m_quietUntil = 0, m_due = NEVER;
    int64_t m_heldUntil = 0;       // 0 while the MAC is not held
    int64_t m_slotsLeft = 0;       // of the held MAC's back-off
    int64_t m_slot = 0, m_gap = 0; // the gap is DIFS or AIFS
    bool m_hasPackets = false;
    bool m_isQos;

    // The device owns these.
    ChannelAccessManager *m_access;
    FrameExchangeManager *m_exchanges;
    Txop *m_txop;
    WifiMacQueue *m_queue;
    WifiPhy *m_phy;
    WifiRemoteStationManager *m_rates;
};

} // namespace ns3

#endif
