/* Numbers, sizes and durations as people type and read them. */
#ifndef DCOP_BASE_UNITS_H
#define DCOP_BASE_UNITS_H

#include <stdbool.h>
#include <stdint.h>

/* Each takes the whole text or is false. Reals are finite. */
bool dcop_parse_integer(const char *text, int64_t *number);
bool dcop_parse_real(const char *text, double *number);
bool dcop_parse_size(const char *text, double *bytes);       /* 4G, 512MB, 1.5GiB: all of 1024 */
bool dcop_parse_duration(const char *text, double *seconds); /* 30s, 500ms, 10m, 2h; bare: s */

typedef struct {
    char text[40];
} dcop_label;

dcop_label dcop_real_label(double number); /* the shortest text that reads back exactly */
dcop_label dcop_size_label(double bytes);
dcop_label dcop_duration_label(double seconds);

#endif
