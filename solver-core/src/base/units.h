/* Numbers, sizes and durations as people type and read them. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Each is false unless the whole text is one finite number. A size is like 4G, 512MB or 1.5GiB, and
 * its units are all powers of 1024. A duration is like 500ms, 10m or 2h, or else in seconds. */
bool dcop_parse_integer(const char *text, int64_t *number);
bool dcop_parse_real(const char *text, double *number);
bool dcop_parse_size(const char *text, double *bytes);
bool dcop_parse_duration(const char *text, double *seconds);

typedef struct {
    char text[40];
} dcop_label;

dcop_label dcop_real_label(double number); /* the shortest text that reads back exactly */
dcop_label dcop_size_label(double bytes);
dcop_label dcop_duration_label(double seconds);
