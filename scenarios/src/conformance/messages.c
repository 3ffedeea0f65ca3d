/* Looks into an algorithm's messages as they are delivered. */
#include "base/settings.h"
#include "conformance/trial.h"
#include "runtime/memory.h"

#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

static struct {
    const dcop_algorithm *algorithm;
    dcop_algorithm wrapped;
    double content_bytes;
} inspection;

/* Whether a number is the address of some memory of this process. Padding may hold the upper half
 * of an old pointer, beside a small integer, so those do not count. */
static bool is_address(uint64_t word) {
#ifdef __SANITIZE_ADDRESS__
    /* The sanitizer maps terabytes, so almost any number is an address. */
    (void)word;
    return false;
#else
    size_t page = (size_t)sysconf(_SC_PAGESIZE);
    unsigned char resident;
    return word % 4 == 0 && (uint32_t)word > UINT16_MAX &&
           mincore((void *)(uintptr_t)(word - word % page), page, &resident) == 0;
#endif
}

static void inspect_bytes(dcop_agent *self, const char *bytes, size_t size) {
    inspection.content_bytes += (double)size;
    for (size_t at = 0; at + sizeof(uint64_t) <= size; at += sizeof(uint64_t)) {
        uint64_t word;
        memcpy(&word, bytes + at, sizeof word);
        if (is_address(word)) {
            dcop_raise(self, DCOP_BAD_INPUT, "it got a message with a pointer at byte %zu", at);
        }
    }
}

static void inspect(dcop_agent *self, void *state, const dcop_message *message) {
    inspect_bytes(self, message->data, message->size);
    for (int i = 0; i < message->enclosure_count; i++) {
        inspect_bytes(self, message->enclosures[i], dcop_memory_size(message->enclosures[i]));
    }
    inspection.algorithm->message(self, state, message);
}

void dcop_check_messages(dcop_trial *trial) {
    inspection.algorithm = trial->candidate.algorithm;
    inspection.wrapped = *inspection.algorithm;
    inspection.wrapped.message = inspect;
    inspection.content_bytes = 0;
    trial->candidate.algorithm = &inspection.wrapped;

    bool has_rounds = dcop_option_find(inspection.algorithm->options, "rounds");
    dcop_experiment *experiment = &trial->experiments[0];
    double stated = 0;
    double messages = 0;
    for (uint64_t seed = 0; seed < 4; seed++) {
        problem_shape shape = {.variables = 5, .domain = 5, .density = 0.8, .exact_size = true};
        shape.forbidden = seed % 2 ? 0.2 : 0;
        dcop_trial_pose(trial, shape, seed);
        if (dcop_trial_run(trial, has_rounds ? "header-bytes=1 rounds=5" : "header-bytes=1",
                           experiment)) {
            REQUIRE(trial, !experiment->solve.warning, "%s", experiment->solve.warning);
            stated += (double)experiment->solve.bytes;
            messages += (double)experiment->solve.messages;
        }
    }

    /* In memory, DPOP's cells may be as narrow as 2 bytes of the wire's 8, and others pad. An
     * interpreter also wraps each message in a few bytes. */
    double content = inspection.content_bytes;
    double wrapping = inspection.algorithm->traits & DCOP_NO_LONGJMP ? 32 * messages : 0;
    REQUIRE(trial, content + messages >= stated / 4 && content <= stated * 3 + wrapping,
            "its messages hold %.0f bytes, and state %.0f", content, stated);
}
