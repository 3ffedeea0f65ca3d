#include "formats/writers/writer.h"
#include "base/print.h"

#include <string.h>

void dcop_export_warn(const dcop_export *to, const char *format, ...) {
    dcop_warnings *warnings = to->warnings;
    if ((size_t)warnings->count == DCOP_COUNT(warnings->texts)) {
        return;
    }
    DCOP_PRINT_ARGUMENTS(warnings->texts[warnings->count], format);
    int same = 0;
    while (strcmp(warnings->texts[same], warnings->texts[warnings->count]) != 0) {
        same++;
    }
    warnings->count += same == warnings->count;
}

void dcop_export_warn_of_layout(const dcop_export *to) {
    if (dcop_problem_has_own_layout(to->problem) || to->problem->layout.ms_per_metre != 1) {
        dcop_export_warn(
            to, "only JSON carries positions, relays and link times, so they are left out");
    }
}

void dcop_export_string(const dcop_export *to, const char *text) {
    fputc('"', to->out);
    for (const unsigned char *c = (const unsigned char *)text; *c; c++) {
        /* Beyond ASCII's own, YAML has control characters and line ends that need escapes. */
        if (*c < ' ' || *c == 0x7f || (*c == 0xc2 && c[1] <= 0xa0)) {
            fprintf(to->out, "\\u%04x", *c == 0xc2 ? *++c : *c);
        } else if ((*c == 0xe2 && c[1] == 0x80 && (c[2] & 0xfe) == 0xa8) ||
                   (*c == 0xef && c[1] >= 0xbb)) {
            fprintf(to->out, "\\u%04x", (*c & 15) << 12 | (c[1] & 63) << 6 | (c[2] & 63));
            c += 2;
        } else {
            if (*c == '"' || *c == '\\') {
                fputc('\\', to->out);
            }
            fputc(*c, to->out);
        }
    }
    fputc('"', to->out);
}

void dcop_export_integer(const dcop_export *to, const char *before, int64_t number) {
    char digits[24], *first = digits + sizeof digits;
    uint64_t rest = number < 0 ? -(uint64_t)number : (uint64_t)number;
    do {
        *--first = (char)('0' + rest % 10);
    } while (rest /= 10);
    if (number < 0) {
        *--first = '-';
    }
    fputs_unlocked(before, to->out);
    fwrite_unlocked(first, 1, (size_t)(digits + sizeof digits - first), to->out);
}

void dcop_export_cost(const dcop_export *to, dcop_cost cost, const char *infinity) {
    char text[DCOP_VALUE_TEXT_SIZE];
    if (cost == DCOP_FORBIDDEN) {
        snprintf(text, sizeof text, "%s%s", to->problem->maximise ? "-" : "", infinity);
    } else {
        dcop_problem_value_text(to->problem, cost, text);
    }
    fputs(text, to->out);
}

void dcop_export_tuple(const dcop_export *to, const dcop_constraint *constraint, const int *tuple,
                       bool as_words) {
    for (int axis = 0; axis < constraint->arity; axis++) {
        const dcop_domain *domain = to->problem->variables[constraint->scope[axis]].domain;
        if (as_words && domain->words) {
            fprintf(to->out, "%s%s", axis ? " " : "", domain->words[tuple[axis]]);
        } else {
            dcop_export_integer(to, axis ? " " : "", dcop_domain_number(domain, tuple[axis]));
        }
    }
}

dcop_cost dcop_table_fallback(const dcop_table *table) {
    return table->sparse ? table->unlisted : table->forbids ? DCOP_FORBIDDEN : table->least;
}

size_t dcop_table_listed(const dcop_table *table) {
    size_t listed = 0;
    for (size_t i = 0; i < table->count; i++) {
        listed += table->costs[i] != dcop_table_fallback(table);
    }
    return listed;
}

void dcop_table_tuple(const dcop_table *table, size_t place, int *tuple) {
    if (table->sparse) {
        memcpy(tuple, table->tuples + place * table->arity, table->arity * sizeof *tuple);
        return;
    }
    for (int axis = table->arity - 1; axis >= 0; place /= table->sizes[axis--]) {
        tuple[axis] = (int)(place % table->sizes[axis]);
    }
}
