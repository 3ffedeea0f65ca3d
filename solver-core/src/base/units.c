#include "base/units.h"

#include "base/vector.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef struct {
    const char *suffix;
    double factor;
} unit;

bool dcop_parse_integer(const char *text, int64_t *number) {
    char *end;
    errno = 0;
    *number = strtoll(text, &end, 10);
    return end != text && *end == '\0' && errno == 0;
}

static bool parse_with_unit(const char *text, const unit *units, size_t count, double *number) {
    char *end;
    double bare = strtod(text, &end);
    /* strtod also takes hexadecimal, which is not wanted here. */
    if (end == text || strpbrk(text, "xX")) {
        return false;
    }
    end += strspn(end, " ");
    for (size_t i = 0; i < count; i++) {
        if (strcasecmp(end, units[i].suffix) == 0) {
            *number = bare * units[i].factor;
            return isfinite(*number);
        }
    }
    return false;
}

bool dcop_parse_real(const char *text, double *number) {
    return parse_with_unit(text, &(unit){"", 1}, 1, number);
}

bool dcop_parse_size(const char *text, double *bytes) {
    static const unit units[] = {{"", 1},         {"B", 1},       {"K", 0x1p10},   {"KB", 0x1p10},
                                 {"KiB", 0x1p10}, {"M", 0x1p20},  {"MB", 0x1p20},  {"MiB", 0x1p20},
                                 {"G", 0x1p30},   {"GB", 0x1p30}, {"GiB", 0x1p30}, {"T", 0x1p40},
                                 {"TB", 0x1p40},  {"TiB", 0x1p40}};
    return parse_with_unit(text, units, DCOP_COUNT(units), bytes) && *bytes >= 1;
}

bool dcop_parse_duration(const char *text, double *seconds) {
    static const unit units[] = {{"", 1},     {"ms", 1e-3}, {"s", 1},    {"m", 60},
                                 {"min", 60}, {"h", 3600},  {"d", 86400}};
    return parse_with_unit(text, units, DCOP_COUNT(units), seconds) && *seconds > 0;
}

dcop_label dcop_real_label(double number) {
    dcop_label label;
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(label.text, sizeof label.text, "%.*g", digits, number);
        if (strtod(label.text, NULL) == number) {
            break;
        }
    }
    return label;
}

dcop_label dcop_size_label(double bytes) {
    static const char *const names[] = {"B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"};
    size_t step = 0;
    for (; bytes >= 1024 && step + 1 < DCOP_COUNT(names); step++) {
        bytes /= 1024;
    }
    dcop_label label = {"over 10^300 B"};
    if (isfinite(bytes)) {
        snprintf(label.text, sizeof label.text, "%.*g %s", bytes < 999 ? 3 : 4, bytes, names[step]);
    }
    return label;
}

dcop_label dcop_duration_label(double seconds) {
    dcop_label label;
    /* The unit changes where the number would be rounded up to 100. */
    if (seconds < 99.5) {
        snprintf(label.text, sizeof label.text, "%.2g s", seconds);
    } else if (seconds < 5970) {
        snprintf(label.text, sizeof label.text, "%.0f min", seconds / 60);
    } else {
        snprintf(label.text, sizeof label.text, "%.1f h", seconds / 3600);
    }
    return label;
}
