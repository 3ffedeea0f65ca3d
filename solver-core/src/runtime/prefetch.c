/* In a large run, each event concerns a process that is not in the cache, and finding it takes a
 * chain of dependent loads. Here the next events follow their chains side by side, one link for
 * all of them at a time, so that their waits overlap. */
#include "network/mailer.h"
#include "runtime/state.h"

enum { LEAST_PROCESSES = 500, LINE = 64, MOST_LETTERS = 16 };

/* Loads the first and the last line of an object. A processor drops prefetch instructions when it
 * has many misses to serve, but never a load. */
static void touch(const void *start, size_t size) {
    const volatile char *bytes = start;
    (void)bytes[0];
    (void)bytes[size - 1];
}

static void prefetch_receivers(const dcop_run *run, const uint32_t *letters, int count) {
    int receivers[DCOP_LOOKAHEAD_TOKENS];
    for (int i = 0; i < count; i++) {
        receivers[i] = envelope_at(run, letters[i])->to;
    }
    for (int i = 0; i < count; i++) {
        size_t to = receivers[i];
        touch(&run->spec.owners[to], 1);
        touch(&run->processes[to], offsetof(process, random));
        if (run->state_stride) {
            touch(run->states + run->state_stride * to, DCOP_MIN(run->state_stride, LINE));
        }
    }
    for (int i = 0; i < count; i++) {
        int to = receivers[i];
        uintptr_t block = (uintptr_t)run->processes[to].first_block; /* it may have been released */
        __builtin_prefetch((const void *)block);
        __builtin_prefetch((const void *)(block + LINE));
        touch(&run->processors[run->spec.owners[to]], sizeof(processor));
    }
}

/* Uses up `letters`, the first of each outbox. */
static void prefetch_outboxes(const dcop_run *run, uint32_t *letters, int count) {
    for (int depth = 0; count > 0 && depth < MOST_LETTERS; depth++) {
        int longer = 0;
        for (int i = 0; i < count; i++) {
            const envelope *letter = envelope_at(run, letters[i]);
            __builtin_prefetch(&run->spec.owners[letter->to]);
            letters[longer] = letter->next;
            longer += letter->next != 0;
        }
        count = longer;
    }
}

static void prefetch(void *context, const uint64_t *tokens, int count) {
    const dcop_run *run = context;
    uint32_t arriving[DCOP_LOOKAHEAD_TOKENS];
    uint32_t leaving[DCOP_LOOKAHEAD_TOKENS];
    int arrivals = 0;
    int outboxes = 0;
    for (int i = 0; i < count; i++) {
        if (tokens[i] < PROCESSOR_TOKEN(0)) {
            arriving[arrivals++] = (uint32_t)tokens[i];
        } else if (tokens[i] < START_TOKEN) {
            int node = (int)(tokens[i] - PROCESSOR_TOKEN(0));
            const processor *sender = &run->processors[node];
            leaving[outboxes] = sender->outbox.first;
            outboxes += leaving[outboxes] != 0;
            if (sender->stepping >= 0) {
                touch(&run->processes[sender->stepping], offsetof(process, random));
            }
            dcop_mailer_prefetch_links(run->network, node);
        }
    }
    prefetch_outboxes(run, leaving, outboxes);
    prefetch_receivers(run, arriving, arrivals);
}

void dcop_run_prefetch_if_large(dcop_run *run) {
    if (run->spec.problem && run->spec.process_count >= LEAST_PROCESSES) {
        dcop_mailer_set_lookahead(run->network, prefetch);
    }
}
