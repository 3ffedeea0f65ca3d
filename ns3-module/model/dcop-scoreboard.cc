#include "dcop-scoreboard.h"

#include "ns3/assert.h"
#include "ns3/simulator.h"

#include <algorithm>

namespace ns3 {

namespace {

using Segment = DcopScoreboard::Segment;

bool SentBefore(const Segment &first, const Segment &second) {
    return first.sent < second.sent || (first.sent == second.sent && first.end < second.end);
}

Segment Resend(Segment &segment) {
    segment.sent = Simulator::Now();
    segment.resent = true;
    segment.lost = false;
    return segment;
}

} // namespace

void DcopScoreboard::Add(const SequenceNumber32 &start, uint32_t size, bool pushed) {
    NS_ASSERT_MSG(IsEmpty() || m_segments.back().end == start, "segments must leave no gap");
    m_segments.push_back({start, start + SequenceNumber32(size), pushed, Simulator::Now()});
}

void DcopScoreboard::Deliver(Segment &segment, const Time &sentBy, News &news) {
    Time elapsed = Simulator::Now() - segment.sent;
    segment.sacked = true;
    segment.lost = false;
    news.delivered++;
    if (!segment.resent && !news.roundTrip) {
        news.roundTrip = elapsed;
    }

    bool forThisCopy = !segment.resent || segment.sent <= sentBy;
    if (forThisCopy && (!m_lastArrived || SentBefore(*m_lastArrived, segment))) {
        m_lastArrived = segment;
        m_lastRoundTrip = elapsed;
    }
}

DcopScoreboard::News DcopScoreboard::Acknowledge(const SequenceNumber32 &ack,
                                                 const TcpOptionSack::SackList &blocks,
                                                 const Time &sentBy) {
    News news;
    bool ambiguous = false;
    for (Segment &segment : m_segments) {
        auto covers = [&segment](const TcpOptionSack::SackBlock &block) {
            return block.first <= segment.start && segment.end <= block.second;
        };
        if (!segment.sacked &&
            (segment.end <= ack || std::any_of(blocks.begin(), blocks.end(), covers))) {
            ambiguous |= segment.resent;
            Deliver(segment, sentBy, news);
        }
    }
    if (ambiguous) {
        news.roundTrip.reset();
    }

    auto open = std::find_if(m_segments.begin(), m_segments.end(),
                             [ack](const Segment &segment) { return segment.end > ack; });
    m_segments.erase(m_segments.begin(), open);
    if (!IsEmpty()) {
        m_segments.front().start = std::max(m_segments.front().start, ack);
    }
    return news;
}

bool DcopScoreboard::IsOvertaken(const Segment &segment) const {
    return m_lastArrived && !segment.sacked && !segment.lost && SentBefore(segment, *m_lastArrived);
}

Time DcopScoreboard::FindLosses(const Time &grace) {
    Time wait;
    for (Segment &segment : m_segments) {
        if (IsOvertaken(segment)) {
            Time left = segment.sent + m_lastRoundTrip + grace - Simulator::Now();
            segment.lost = !left.IsStrictlyPositive();
            wait = Max(wait, left);
        }
    }
    return wait;
}

void DcopScoreboard::TimeOut() {
    NS_ASSERT(!IsEmpty());
    for (Segment &segment : m_segments) {
        segment.lost |= !segment.sacked && segment.sent + m_lastRoundTrip <= Simulator::Now();
    }
    m_segments.front().sacked = false;
    m_segments.front().lost = true;
}

void DcopScoreboard::ForgetLosses() {
    for (Segment &segment : m_segments) {
        segment.lost = false;
    }
}

Segment DcopScoreboard::ResendLost(uint32_t largest) {
    auto first = std::find_if(m_segments.begin(), m_segments.end(),
                              [](const Segment &segment) { return segment.lost; });
    NS_ASSERT(first != m_segments.end());
    auto next = first + 1;
    while (next != m_segments.end() && !next->sacked &&
           static_cast<uint32_t>(next->end - first->start) <= largest) {
        first->end = next->end;
        first->pushed |= next->pushed;
        ++next;
    }
    m_segments.erase(first + 1, next);
    return Resend(*first);
}

Segment DcopScoreboard::ResendLast() {
    return Resend(m_segments.back());
}

uint32_t DcopScoreboard::CountSacked() const {
    return static_cast<uint32_t>(std::count_if(m_segments.begin(), m_segments.end(),
                                               [](const Segment &it) { return it.sacked; }));
}

uint32_t DcopScoreboard::CountLost() const {
    return static_cast<uint32_t>(std::count_if(m_segments.begin(), m_segments.end(),
                                               [](const Segment &it) { return it.lost; }));
}

} // namespace ns3
