// The medium of fidelity=fast. ns-3's MACs queue, contend, send and retry as ever, but the medium
// stands in for their PHYs, whose work is nearly all wasted. A frame goes straight to the radio
// that it is meant for, unless ns-3's error model finds it spoilt by others, and the medium sends
// that radio's CTS or ACK. All other MACs need to know only how long to keep quiet.
//
// With many short messages, about a third of the remaining time is ns-3's TCP/IP, a third the
// sending side of its MAC, and a tenth the change of process for each message.
#ifndef DCOP_FAST_MEDIUM_H
#define DCOP_FAST_MEDIUM_H

#include "dcop-medium.h"
#include "dcop-quiet-mac.h"

#include "ns3/dcop-site.h"
#include "ns3/random-variable-stream.h"
#include "ns3/wifi-psdu.h"

#include <array>
#include <optional>
#include <unordered_map>

namespace ns3 {

class DcopFastMedium : public DcopMedium {
  public:
    DcopFastMedium(const Ptr<PropagationLossModel> &loss, const Ptr<PropagationDelayModel> &delay,
                   double range, double senseRange, DcopSite &site);

    void Add(const Ptr<WifiNetDevice> &device, const Ptr<WifiMacQueue> &queue) override;
    void Transmit(int sender, const Ptr<const WifiPpdu> &ppdu) override;

  private:
    static constexpr int EVERYONE = -1;

    enum Kind { CTS, ACK, RTS, DATA, BROADCAST, KINDS };
    static constexpr const char *KIND_NAMES[KINDS] = {"CTS", "ACK", "RTS", "data", "broadcast"};

    // What all frames of a kind have in common, since the rates are fixed.
    struct Manner {
        std::optional<WifiTxVector> how;
        int64_t preamble = 0;           // with the PHY's header
        std::vector<int64_t> durations; // by size; 0 until it is needed
    };

    // All times are in nanoseconds, since ns3::Time is slow for the loops over every radio.
    struct Frame {
        Kind kind;
        int sender, addressee;
        Ptr<const WifiPsdu> psdu;
        int64_t start, end;
        int64_t claimedUntil;      // the NAV that it sets
        int64_t reservedUntil = 0; // earlier for an RTS, whose NAV lapses unless a frame follows
        uint64_t serial = 0;
    };

    // A frame as it reaches one radio.
    struct Signal {
        uint64_t serial;
        int64_t start, end;
        double watts;
    };

    struct Station {
        DcopQuietMac mac;
        std::vector<Signal> signals;          // the signals that overlap a frame still on the air
        std::array<Ptr<WifiPsdu>, 2> answers; // the CTS and the ACK that it is sent
        int64_t sendingUntil = 0;
        int64_t lockedUntil = 0;   // the end of the frame that its receiver follows
        int64_t reservedUntil = 0; // its NAV
        int64_t claimedUntil = 0;  // its NAV if it locks on to a frame that starts by `claimLapses`
        int64_t claimLapses = 0;
    };

    Frame Describe(int sender, const Ptr<const WifiPsdu> &psdu, const WifiTxVector &how);
    void LearnManner(Kind kind, const WifiTxVector &how);
    int64_t GetDuration(Kind kind, uint32_t bytes);
    void SendAnswer(const Frame &question);
    void SendWithoutPhy(const Frame &frame);
    void Radiate(Frame frame);
    void Detect(const Frame &frame);
    void LockOn(const Frame &frame, const Path &path);
    static double SumOthers(const Station &station, uint64_t serial, int64_t moment);
    void Receive(const Frame &frame, const Path *path);
    bool Survives(const Frame &frame, const Path &path);
    void SetAlarm(int64_t due);
    void OnAlarm();

    DcopSite &m_site; // the site is told of the frames that no PHY sees
    std::vector<Station> m_stations;
    std::unordered_map<uint64_t, int> m_indices; // each station's place, by its address
    uint64_t m_sent = 0;
    std::array<Manner, KINDS> m_manners;
    int64_t m_sifs = 0, m_unansweredRts = 0;
    Ptr<UniformRandomVariable> m_chance;
    EventId m_alarm; // for the next MAC whose back-off ends
    int64_t m_alarmDue = DcopQuietMac::NEVER;
};

} // namespace ns3

#endif
