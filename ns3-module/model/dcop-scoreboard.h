// The segments that a sender has sent and that are not yet acknowledged. It finds the lost ones as
// RACK does (RFC 8985): a segment is lost once one that was sent after it has arrived.
#ifndef DCOP_SCOREBOARD_H
#define DCOP_SCOREBOARD_H

#include "ns3/nstime.h"
#include "ns3/sequence-number.h"
#include "ns3/tcp-option-sack.h"

#include <optional>
#include <vector>

namespace ns3 {

class DcopScoreboard {
  public:
    struct Segment {
        SequenceNumber32 start, end;
        bool pushed; // the segment ends a message
        Time sent;   // when its latest copy was sent
        bool resent = false;
        bool sacked = false;
        bool lost = false; // judged lost, and not sent again since
    };

    // What one acknowledgement brought.
    struct News {
        uint32_t delivered = 0;        // the segments that were not known to have arrived
        std::optional<Time> roundTrip; // unless a retransmission makes it ambiguous
    };

    void Add(const SequenceNumber32 &start, uint32_t size, bool pushed);
    // The copy of a segment that the acknowledgement answers was sent no later than `sentBy`.
    News Acknowledge(const SequenceNumber32 &ack, const TcpOptionSack::SackList &blocks,
                     const Time &sentBy);

    // Marks what has been overtaken for longer than `grace`. Gives the time until it should be
    // asked again, or zero.
    Time FindLosses(const Time &grace);
    // After a timeout, the oldest segment is lost, and so is any that has had time to arrive.
    void TimeOut();
    void ForgetLosses();

    // These two note that a segment goes out again, and give it. Short ones that follow a lost
    // segment join it, up to `largest` bytes.
    Segment ResendLost(uint32_t largest);
    Segment ResendLast();

    bool IsEmpty() const { return m_segments.empty(); }
    const Segment &GetOldest() const { return m_segments.front(); }
    uint32_t CountAll() const { return static_cast<uint32_t>(m_segments.size()); }
    uint32_t CountSacked() const;
    uint32_t CountLost() const;
    uint32_t CountInFlight() const { return CountAll() - CountSacked() - CountLost(); }

  private:
    void Deliver(Segment &segment, const Time &sentBy, News &news);
    bool IsOvertaken(const Segment &segment) const;

    std::vector<Segment> m_segments;      // in order of sequence
    std::optional<Segment> m_lastArrived; // of the segments that have arrived, the one sent last
    Time m_lastRoundTrip;                 // the round trip of that segment
};

} // namespace ns3

#endif
