#include "formats/graphs/numbers.h"

#include "formats/text.h"

#include <stdlib.h>
#include <string.h>

#define SEPARATORS " \t,;|\"[]()"

const char *dcop_numbers_line(const char *text) {
    while (*(text += strspn(text, SEPARATORS "\n")) == '#' || *text == '%') {
        text = strchrnul(text, '\n');
    }
    return text;
}

const char *dcop_numbers_next_line(const char *line) {
    return dcop_numbers_line(strchrnul(line, '\n'));
}

bool dcop_numbers_have_labels(const char *text) {
    text += strspn(text, "\n");
    text += strncmp(text, "\"\"", 2) == 0 ? 2 : 0;
    return (*text == ',' || *text == ';') && dcop_numbers_line(text) < strchrnul(text, '\n');
}

bool dcop_numbers_take(const char **at, double *number) {
    const char *start = *at + strspn(*at, SEPARATORS);
    if (!dcop_is_digit(start[*start == '-' || *start == '.'])) {
        return false;
    }
    char *end;
    *number = strtod(start, &end);
    bool ends = !*end || strchr(SEPARATORS "\n#", *end);
    *at = ends ? end : start;
    return ends;
}

int dcop_numbers_count(const char *line, bool *only) {
    int count = 0;
    while (dcop_numbers_take(&line, &(double){0})) {
        count++;
    }
    line += strspn(line, SEPARATORS);
    *only = !*line || *line == '\n' || *line == '#';
    return count;
}
