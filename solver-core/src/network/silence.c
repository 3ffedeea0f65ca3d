#include "network/silence.h"

#include "base/vector.h"

void dcop_silence_skip(dcop_silence *self, dcop_time length) {
    if (length > 0) {
        dcop_network_tell_silence(self->network, length, DCOP_WAIT_FOR_SEGMENT);
    }
}

void dcop_silence_tell(dcop_silence *self, dcop_time now) {
    dcop_time length = now - DCOP_MAX(self->began, self->told_until);
    self->total += length;
    dcop_network_tell_silence(self->network, length, self->cause);
}

void dcop_silence_conclude(dcop_silence *self, dcop_time now, dcop_wait likely_cause) {
    if (dcop_silence_counts(self, now)) {
        dcop_silence_blame(self, likely_cause);
        dcop_silence_catch_up(self, now);
    }
}
