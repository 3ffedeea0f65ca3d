/* Words and units for the columns of tables that people read, in the report and in LaTeX. */
#include "base/vector.h"
#include "sheets/sheet.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

static const char *const phrases[][2] = {
    {"above_best_known_p90", "Above the best known, 9th decile (%)"},
    {"above_best_known_percent", "Above the best known (%)"},
    {"actual_ms", "Actual runtime (ms)"},
    {"actual_rank", "Rank in ns-3"},
    {"chance_high", "95% to"},
    {"chance_low", "95% from"},
    {"chance_percent", "Chance of an answer (%)"},
    {"ci_high", "95% to"},
    {"ci_low", "95% from"},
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
    {"within_high", "95% to"},
    {"within_low", "95% from"},
    {"within_sizes", "r within sizes"}};

static const char *const units[][2] = {
    {"_ms", " (ms)"}, {"_s", " (s)"}, {"_j", " (J)"}, {"_bytes", " (bytes)"}, {"_percent", " (%)"}};

static bool ends_with(const char *text, const char *end) {
    size_t length = strlen(text), end_length = strlen(end);
    return length > end_length && strcmp(text + length - end_length, end) == 0;
}

dcop_heading dcop_heading_of(const char *column) {
    dcop_heading heading;
    for (size_t i = 0; i < DCOP_COUNT(phrases); i++) {
        if (strcmp(column, phrases[i][0]) == 0) {
            snprintf(heading.text, sizeof heading.text, "%s", phrases[i][1]);
            return heading;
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
    /* A name that is too long is cut between two letters. */
    length = DCOP_MIN(length, sizeof heading.text - sizeof " (bytes)");
    while (length > 0 && (column[length] & 0xc0) == 0x80) {
        length--;
    }
    snprintf(heading.text, sizeof heading.text, "%.*s%s", (int)length, column, unit);
    for (char *c = heading.text; (c = strchr(c, '_'));) {
        *c = ' ';
    }
    if (length > 1) {
        heading.text[0] = (char)toupper((unsigned char)heading.text[0]);
    }
    return heading;
}

bool dcop_is_margin(const char *column) {
    return strcmp(column, "plus_minus") == 0 || ends_with(column, "_margin");
}
