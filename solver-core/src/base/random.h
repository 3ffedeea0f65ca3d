/* Seeded random numbers (SplitMix64) and hashes, the same on every machine. */
#pragma once

#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint64_t state;
} dcop_random;

/* Folds a number, bytes or a text into a hash. Seeds for separate streams are made this way. */
uint64_t dcop_hash(uint64_t hash, uint64_t number);
uint64_t dcop_unhash(uint64_t hash, uint64_t number); /* undoes dcop_hash with that number */
uint64_t dcop_hash_bytes(uint64_t hash, const void *bytes, size_t size);
uint64_t dcop_hash_text(uint64_t hash, const char *text);

uint64_t dcop_random_bits(dcop_random *random);
double dcop_random_unit(dcop_random *random);          /* in [0, 1) */
int dcop_random_below(dcop_random *random, int count); /* 0 to count - 1 */
double dcop_random_gaussian(dcop_random *random);      /* mean 0, deviation 1 */
