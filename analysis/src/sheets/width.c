#include "sheets/width.h"

#include "base/output.h"
#include "base/units.h"

#include <string.h>

enum { LEAST_CM = 4, MOST_CM = 100 };

bool dcop_parse_width(const char *text, double *cm, dcop_error *error) {
    char number[64] = "";
    if (text) {
        snprintf(number, sizeof number, "%.*s", (int)strlen(text) - 2 * dcop_ends_with(text, "cm"),
                 text);
    }
    if (!text) {
        *cm = 0;
    } else if (strcmp(text, "column") == 0) {
        *cm = DCOP_COLUMN_CM;
    } else if (strcmp(text, "page") == 0) {
        *cm = DCOP_PAGE_CM;
    } else if (!dcop_parse_real(number, cm) || *cm < LEAST_CM || *cm > MOST_CM) {
        return dcop_fail(error, DCOP_BAD_USAGE,
                         "--width takes column, page or centimetres from %d to %d; not '%s'",
                         LEAST_CM, MOST_CM, text);
    }
    return true;
}
