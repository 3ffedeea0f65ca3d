#include "formats/text.h"
#include "formats/yaml.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

/* Reads digits of a base, up to the end or to a colon or point, and moves *text there. */
static bool scan_digits(const char **text, int base, int64_t *number) {
    const char *allowed = base == 16 ? "0123456789abcdefABCDEF" : "0123456789";
    const char *end = *text + strspn(*text, allowed);
    char *stop;
    errno = 0;
    *number = strtoll(*text, &stop, base);
    bool ok = end > *text && stop == end && errno == 0;
    *text = end;
    return ok;
}

/* Leaves *text at the fraction, if there is one. */
static bool scan_whole_part(const char **text, int64_t *number) {
    const char *digits = *text;
    if (digits[0] == '0' && (digits[1] == 'x' || digits[1] == 'b')) {
        *text += 2;
        return scan_digits(text, digits[1] == 'x' ? 16 : 2, number) && !**text;
    }
    bool has_fraction = strchr(digits, '.');
    if (digits[0] == '0' && !has_fraction) {
        return scan_digits(text, 8, number) && !**text;
    }
    bool ok = scan_digits(text, 10, number);
    while (ok && **text == ':') {
        const char *start = ++*text;
        int64_t sixtieths;
        ok = scan_digits(text, 10, &sixtieths) && *text - start <= 2 && sixtieths < 60 &&
             !__builtin_mul_overflow(*number, 60, number) &&
             !__builtin_add_overflow(*number, sixtieths, number);
    }
    return ok && (!**text || **text == '.');
}

const char *dcop_yaml_number(const char *text, dcop_label *room) {
    const char *digits = text + (*text == '-' || *text == '+');
    bool unusual = strpbrk(digits, "_:") || (digits[0] == '0' && digits[1] && digits[1] != '.');
    char bare[sizeof room->text];
    if (!dcop_is_digit(*digits) || !unusual || strlen(digits) >= sizeof bare) {
        return text;
    }
    char *to = bare;
    for (; *digits; digits++) {
        *to = *digits;
        to += *digits != '_';
    }
    *to = '\0';

    const char *fraction = bare;
    int64_t whole;
    bool ok = scan_whole_part(&fraction, &whole) &&
              snprintf(room->text, sizeof room->text, "%s%" PRId64 "%s", *text == '-' ? "-" : "",
                       whole, fraction) < (int)sizeof room->text &&
              dcop_parse_real(room->text, &(double){0});
    return ok ? room->text : text;
}
