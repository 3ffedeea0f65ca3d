// The medium of fidelity=fast. Only the radio that a frame is meant for receives it, in ns-3's
// full detail and with every overlapping frame as interference. The others need to know only how
// long to keep quiet, so their MACs are told just that. A radio with nothing to send dozes and is
// told nothing; when it wakes, it catches up on the frames that still hold the channel.
#ifndef DCOP_FAST_MEDIUM_H
#define DCOP_FAST_MEDIUM_H

#include "dcop-medium.h"

#include "ns3/channel-access-manager.h"
#include "ns3/wifi-mac.h"

#include <map>

namespace ns3 {

class DcopFastMedium : public DcopMedium {
  public:
    using DcopMedium::DcopMedium;

    void Add(const Ptr<WifiNetDevice> &device, const Ptr<WifiMacQueue> &queue) override;
    void Transmit(int sender, const Ptr<const WifiPpdu> &ppdu) override;

  private:
    static constexpr int EVERYONE = -1;

    struct Frame {
        uint64_t serial;
        int sender, addressee;
        Ptr<const WifiPpdu> ppdu;
        Time start, end;
        Time reservedUntil; // the NAV that it sets
        Time claimedUntil;  // later for an RTS, whose NAV lapses unless a frame follows
    };

    struct Station {
        Ptr<WifiMac> mac;
        Ptr<ChannelAccessManager> access;
        Ptr<WifiMacQueue> queue;
        Time awakeUntil;
        uint64_t firstMissed = 0; // the serial of a frame, or 0 while it is awake
        Time quietUntil;          // as its MAC has been told
        Time lockedUntil;         // the end of the frame that its receiver follows
        Time reservedUntil;       // its NAV
        Time claimedUntil;        // its NAV if it locks on to a frame that starts by `claimLapses`
        Time claimLapses;
        Time receivingUntil;    // the end of the last frame that was meant for it
        uint64_t lastKnown = 0; // its PHY has the frames on the air up to this serial
    };

    Time GetReservation(int sender, const WifiPpdu &ppdu);
    const Path *FindPath(int from, int to);
    void Address(const Frame &frame, const Path &path);
    static void Confirm(Station &station, const Frame &frame);
    void Detect(uint64_t serial);
    void Notice(const Frame &frame, const Path &path);
    bool StandsOut(const Frame &frame, const Path &path);
    void Wake(int index);
    static void OnMacTx(DcopFastMedium *self, int index, Ptr<const Packet> packet);

    std::vector<Station> m_stations;
    std::map<Mac48Address, int> m_indices;
    std::vector<Frame> m_frames;         // those that still hold the channel, oldest first
    uint64_t m_sent = 0, m_detected = 0; // serials
    Time m_unansweredRts, m_controlPreamble;
};

} // namespace ns3

#endif
