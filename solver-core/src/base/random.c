#include "base/random.h"

#include <math.h>
#include <string.h>

#define GOLDEN_RATIO UINT64_C(0x9e3779b97f4a7c15)

static uint64_t scramble(uint64_t bits) {
    bits = (bits ^ (bits >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ (bits >> 27)) * UINT64_C(0x94d049bb133111eb);
    return bits ^ (bits >> 31);
}

uint64_t dcop_hash(uint64_t hash, uint64_t number) {
    return scramble(scramble(hash + GOLDEN_RATIO) + number);
}

/* The steps of scramble backwards. The factors are the inverses of its own, modulo 2^64. */
static uint64_t unscramble(uint64_t bits) {
    bits = (bits ^ (bits >> 31) ^ (bits >> 62)) * UINT64_C(0x319642b2d24d8ec3);
    bits = (bits ^ (bits >> 27) ^ (bits >> 54)) * UINT64_C(0x96de1b173f119089);
    return bits ^ (bits >> 30) ^ (bits >> 60);
}

uint64_t dcop_unhash(uint64_t hash, uint64_t number) {
    return unscramble(unscramble(hash) - number) - GOLDEN_RATIO;
}

uint64_t dcop_hash_bytes(uint64_t hash, const void *bytes, size_t size) {
    const unsigned char *next = bytes;
    uint64_t word = 0;
    for (size_t i = 0; i < size; i++) {
        word = word << 8 | next[i];
        if (i % 8 == 7) {
            hash = dcop_hash(hash, word);
            word = 0;
        }
    }
    return dcop_hash(dcop_hash(hash, word), size);
}

uint64_t dcop_hash_text(uint64_t hash, const char *text) {
    return dcop_hash_bytes(hash, text, strlen(text));
}

uint64_t dcop_random_bits(dcop_random *random) {
    random->state += GOLDEN_RATIO;
    return scramble(random->state);
}

/* Takes the top 53 bits, which are as many as a double holds. */
double dcop_random_unit(dcop_random *random) {
    return (double)(dcop_random_bits(random) >> 11) * 0x1p-53;
}

int dcop_random_below(dcop_random *random, int count) {
    return (int)(dcop_random_unit(random) * count);
}

/* The Box-Muller transform. */
double dcop_random_gaussian(dcop_random *random) {
    double radius = sqrt(-2 * log(1 - dcop_random_unit(random)));
    return radius * cos(2 * M_PI * dcop_random_unit(random));
}
