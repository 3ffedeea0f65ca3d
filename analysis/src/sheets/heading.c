/* Words and units for the columns of tables that people read, in the report and in LaTeX. */
#include "base/vector.h"
#include "formats/text.h"
#include "sheets/sheet.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

static const char *const phrases[][2] = {
    {"above_best_known_p90", "Above the best known, 9th decile (%)"},
    {"above_best_known_percent", "Above the best known (%)"},
    {"actual_ms", "Actual runtime (ms)"},
    {"actual_rank", "Rank in ns-3"},
    {"chance_percent", "Chance of an answer (%)"},
    {"dcopnet_version", "dcopnet"},
    {"depth_saving", "Depth saved (%)"},
    {"estimated_rank", "Rank estimated"},
    {"gap_p90", "Gap, 9th decile (%)"},
    {"gap_percent", "Gap to the optimum (%)"},
    {"largest_message_bytes", "Largest message (bytes)"},
    {"largest_message_packets", "Largest message (packets)"},
    {"max_separator", "Largest separator"},
    {"messages_bias", "Messages bias (%)"},
    {"n", "n"},
    {"nccc", "NCCCs"},
    {"nclo", "NCLOs"},
    {"ns3_version", "ns-3"},
    {"on", "Method"},
    {"p_against_previous", "p vs. previous"},
    {"pair", "Quantities"},
    {"pearson", "Pearson's r"},
    {"runtime_bias", "Runtime bias (%)"},
    {"runtime_median", "Median error (%)"},
    {"runtime_saving", "Runtime saved (%)"},
    {"runtime_worst", "Worst error (%)"},
    {"simulated_ms", "Simulated runtime (ms)"},
    {"spearman", "Spearman's rank"},
    {"tree_time", "Tree building"},
    {"value_bias", "Value bias (%)"},
    {"within_sizes", "r within sizes"}};

static const char *const units[][2] = {
    {"_ms", " (ms)"}, {"_s", " (s)"}, {"_j", " (J)"}, {"_bytes", " (bytes)"}, {"_percent", " (%)"}};

static bool ends_with(const char *text, const char *end) {
    size_t length = strlen(text), end_length = strlen(end);
    return length > end_length && strcmp(text + length - end_length, end) == 0;
}

/* A text that is too long is cut between two letters. */
static dcop_heading with_ending(const char *text, size_t length, const char *ending) {
    dcop_heading whole;
    length = DCOP_MIN(length, sizeof whole.text - strlen(ending) - 1);
    while (length > 0 && (text[length] & 0xc0) == 0x80) {
        length--;
    }
    snprintf(whole.text, sizeof whole.text, "%.*s%s", (int)length, text, ending);
    return whole;
}

static dcop_heading words_for(const char *column) {
    for (size_t i = 0; i < DCOP_COUNT(phrases); i++) {
        if (strcmp(column, phrases[i][0]) == 0) {
            return with_ending(phrases[i][1], strlen(phrases[i][1]), "");
        }
    }

    size_t length = strlen(column);
    const char *unit = "";
    for (size_t i = 0; i < DCOP_COUNT(units); i++) {
        if (ends_with(column, units[i][0])) {
            length -= strlen(units[i][0]);
            unit = units[i][1];
        }
    }
    dcop_heading heading = with_ending(column, length, unit);
    for (char *c = heading.text; (c = strchr(c, '_'));) {
        *c = ' ';
    }
    if (length > 1) {
        heading.text[0] = (char)toupper((unsigned char)heading.text[0]);
    }
    return heading;
}

/* Each end of an interval, with the figure that it is of, and the ending of its explained name. */
static const char *const interval_ends[][3] = {{"chance_low", "chance_percent", "_low"},
                                               {"chance_high", "chance_percent", "_high"},
                                               {"ci_low", "pearson", "_low"},
                                               {"ci_high", "pearson", "_high"},
                                               {"within_low", "within_sizes", "_low"},
                                               {"within_high", "within_sizes", "_high"}};

dcop_heading dcop_heading_of(const char *column) {
    const char *ending = ends_with(column, "_margin") ? "_margin" : "";
    const char *words = *ending ? ", margin" : "";
    for (size_t i = 0; i < DCOP_COUNT(interval_ends); i++) {
        const char *figure = interval_ends[i][1], *end = interval_ends[i][2];
        if (strcmp(column, with_ending(figure, strlen(figure), end).text) == 0) {
            ending = end;
            words = strcmp(end, "_low") == 0 ? ", 95% from" : ", 95% to";
        }
    }
    dcop_heading figure = words_for(with_ending(column, strlen(column) - strlen(ending), "").text);
    return with_ending(figure.text, strlen(figure.text), words);
}

bool dcop_is_label(const char *column) {
    return dcop_is_among(column, "family instances instance network on density agents deadline_s "
                                 "method algorithm tree metric phase pair status seed");
}

bool dcop_is_setting_at(const char *word) {
    size_t key = strcspn(word, " =");
    return isalpha((unsigned char)*word) && word[key] == '=' && word[key + 1] != ' ' &&
           strcspn(word, "([{") > key;
}

bool dcop_is_margin_of(const char *column, const char *before) {
    if (strcmp(before, "plus_minus") == 0 || ends_with(before, "_margin")) {
        return false;
    }
    return strcmp(column, "plus_minus") == 0 ||
           (ends_with(column, "_margin") &&
            strncmp(column, before, strlen(column) - strlen("_margin")) == 0);
}

dcop_heading dcop_explained_name(const dcop_sheet *sheet, size_t column) {
    const char *const *names = sheet->columns.items, *name = names[column], *ending = "";
    if (column > 0 && dcop_is_margin_of(name, names[column - 1])) {
        return with_ending(names[column - 1], strlen(names[column - 1]), "_margin");
    }
    for (size_t i = 0; i < DCOP_COUNT(interval_ends); i++) {
        size_t distance = 1 + i % 2; /* from the figure, which the two ends follow */
        if (column >= distance && strcmp(names[column], interval_ends[i][0]) == 0 &&
            strcmp(names[column - distance], interval_ends[i][1]) == 0) {
            name = interval_ends[i][1];
            ending = interval_ends[i][2];
        }
    }
    return with_ending(name, strlen(name), ending);
}
