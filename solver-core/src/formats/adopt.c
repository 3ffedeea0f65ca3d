/* The text format of USC's ADOPT benchmarks. */
#include "formats/reader.h"

#include <string.h>
#include <strings.h>

typedef struct {
    dcop_reader *reader;
    long constraint_line; /* 0 before the first constraint */
    dcop_decimal nogood_cost;
    dcop_names declared_agents;
} adopt;

static bool close_constraint(adopt *in) {
    dcop_reader *reader = in->reader;
    long line = reader->builder.line;
    reader->builder.line = in->constraint_line;
    bool ok = !in->constraint_line ||
              dcop_rows_constrain(reader, NULL, dcop_rows_sparse(reader, &(dcop_decimal){0}));
    reader->builder.line = line;
    return ok;
}

static bool read_agent(adopt *in, char **words) {
    dcop_builder *builder = &in->reader->builder;
    /* A VARIABLE line may have named it already. */
    return dcop_read_declare(in->reader, &in->declared_agents, "agent", words[0]) &&
           (dcop_names_find(&builder->node_names, words[0]) >= 0 ||
            dcop_build_agent(builder, words[0]) >= 0);
}

static bool read_variable(adopt *in, char **words) {
    int64_t size;
    return dcop_read_integer(in->reader, words[2], "the size of a domain", 1, DCOP_MOST_VALUES,
                             &size) &&
           dcop_build_variable(&in->reader->builder, words[0], words[1], (int)size) >= 0;
}

static bool read_constraint(adopt *in, char **words) {
    dcop_reader *reader = in->reader;
    bool ok = close_constraint(in);
    in->constraint_line = reader->builder.line;
    in->nogood_cost = (dcop_decimal){1, 0};
    dcop_rows_start(reader);
    for (int i = 0; ok && i < 2; i++) {
        ok = dcop_rows_variable(
            reader, dcop_read_name(reader, &reader->builder.variable_names, "variable", words[i]));
    }
    return ok && (!words[2] || dcop_read_cost(reader, words[2], &in->nogood_cost));
}

static bool read_row(adopt *in, char **words) {
    dcop_reader *reader = in->reader;
    dcop_decimal cost = in->nogood_cost;
    if (!in->constraint_line) {
        return dcop_read_fail(reader, "a row comes before any CONSTRAINT");
    }
    return dcop_rows_word(reader, 0, words[0]) && dcop_rows_word(reader, 1, words[1]) &&
           (!words[2] || dcop_read_cost(reader, words[2], &cost)) && dcop_rows_cost(reader, cost);
}

static const struct {
    const char *keyword, *form;
    int least, most;
    bool (*read)(adopt *in, char **words);
} kinds[] = {{"F", "value value cost", 3, 3, read_row},
             {"NOGOOD", "value value", 2, 2, read_row},
             {"CONSTRAINT", "variable variable [number]", 2, 3, read_constraint},
             {"VARIABLE", "id agent size [threshold]", 3, 4, read_variable},
             {"AGENT", "id", 1, 1, read_agent}};

static bool read_line(adopt *in, char *line) {
    *strchrnul(line, '#') = '\0';
    const char *keyword = dcop_cut_word(&line);
    char *words[5] = {0};
    int count = 0;
    while (count < 5 && (words[count] = dcop_cut_word(&line))) {
        count++;
    }
    for (size_t k = 0; keyword && k < DCOP_COUNT(kinds); k++) {
        if (strcasecmp(keyword, kinds[k].keyword) == 0) {
            return count >= kinds[k].least && count <= kinds[k].most
                       ? kinds[k].read(in, words)
                       : dcop_read_fail(in->reader, "the line must be: %s %s", kinds[k].keyword,
                                        kinds[k].form);
        }
    }
    return !keyword ||
           dcop_read_fail(
               in->reader,
               "'%.60s' lines are not read; AGENT, VARIABLE, CONSTRAINT, F and NOGOOD are",
               keyword);
}

static bool read_adopt(dcop_reader *reader) {
    adopt in = {.reader = reader};
    reader->names_owners = reader->takes_objective = true;
    reader->builder.maximise = dcop_setting_is(reader->settings, "objective", "max");
    bool ok = true;
    for (char *rest = reader->text, *line; ok && (line = dcop_cut_at(&rest, '\n'));) {
        reader->builder.line++;
        ok = read_line(&in, line);
    }
    dcop_names_free(&in.declared_agents);
    return ok && close_constraint(&in);
}

static bool is_adopt(const char *text) {
    text = dcop_skip_comments(text, "#");
    return dcop_starts_with_word(text, "AGENT") || dcop_starts_with_word(text, "VARIABLE");
}

const dcop_format dcop_adopt_format = {"ADOPT", is_adopt, read_adopt};
