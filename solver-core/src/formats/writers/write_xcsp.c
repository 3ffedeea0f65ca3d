/* Writes XCSP 2.1 in FRODO's dialect. */
#include "formats/writers/writer.h"

#include <string.h>

typedef enum { AGENT, VARIABLE, CONSTRAINT, KINDS } kind;

typedef struct {
    const dcop_export *to;
    bool renamed[KINDS]; /* if one name cannot be written, all of its kind are numbered */
    bool bounded;
} xcsp_file;

static const char *name_of(const dcop_problem *problem, kind what, int number) {
    return what == AGENT      ? problem->layout.names[number]
           : what == VARIABLE ? problem->variables[number].name
                              : problem->constraints[number].name;
}

static bool is_writable(const char *name, kind what) {
    for (const unsigned char *c = (const unsigned char *)name; *c; c++) {
        bool splits = what == VARIABLE || (const char *)c == name || !c[1];
        if (*c < ' ' || (*c == ' ' && splits) || (*c == 0xc2 && c[1] == 0xa0) ||
            (*c == 0xef && c[1] == 0xbf && c[2] >= 0xbe)) {
            return false;
        }
    }
    return true;
}

static void write_escaped(FILE *out, const char *text) {
    for (; *text; text++) {
        if (strchr("<>&\"", *text)) {
            fprintf(out, "&#%d;", *text);
        } else {
            fputc(*text, out);
        }
    }
}

static void write_name(const xcsp_file *file, const char *before, kind what, int number) {
    fputs(before, file->to->out);
    if (file->renamed[what]) {
        fprintf(file->to->out, "%c%d", "axc"[what], number);
    } else {
        write_escaped(file->to->out, name_of(file->to->problem, what, number));
    }
}

static void check_what_is_carried(xcsp_file *file) {
    const dcop_problem *problem = file->to->problem;
    const int counts[] = {problem->layout.agent_count, problem->variable_count,
                          problem->constraint_count};
    for (kind what = 0; what < KINDS; what++) {
        for (int i = 0; !file->renamed[what] && i < counts[what]; i++) {
            file->renamed[what] = !is_writable(name_of(problem, what, i), what);
        }
        if (file->renamed[what]) {
            dcop_export_warn(file->to, "XCSP cannot hold the spaces or control characters in some "
                                       "names, so those of their kind are numbered");
        }
    }
    file->bounded =
        problem->bound != DCOP_FORBIDDEN && !problem->maximise && problem->constant >= 0;
    for (int c = 0; c < problem->constraint_count; c++) {
        file->bounded &= problem->constraints[c].table->least >= 0;
    }
    if (problem->bound != DCOP_FORBIDDEN) {
        dcop_export_warn(
            file->to, "%s",
            file->bounded
                ? "the bound on the total is written as maximalCost, which not every solver reads"
                : "XCSP cannot bound a total of rewards or negative costs, so the bound is left "
                  "out");
    }
    dcop_export_warn_of_layout(file->to);
}

static void write_variables(const xcsp_file *file) {
    const dcop_export *to = file->to;
    const dcop_problem *problem = to->problem;
    int domains = 0;
    for (int v = 0; v < problem->variable_count; v++) {
        domains += to->first_with_domain[v] == v;
    }
    fprintf(to->out, "  <domains nbDomains=\"%d\">\n", domains);
    for (int v = 0; v < problem->variable_count; v++) {
        const dcop_domain *domain = problem->variables[v].domain;
        if (to->first_with_domain[v] != v) {
            continue;
        }
        fprintf(to->out, "    <domain name=\"D%d\" nbValues=\"%d\">", to->domain_numbers[v],
                domain->size);
        for (int i = 0; domain->numbers && i < domain->size; i++) {
            dcop_export_integer(to, i ? " " : "", domain->numbers[i]);
        }
        if (!domain->numbers) {
            dcop_export_integer(to, "0..", domain->size - 1);
        }
        if (domain->words) {
            dcop_export_warn(to, "XCSP's values are whole numbers, so others are numbered from 0");
        }
        fputs("</domain>\n", to->out);
    }
    fprintf(to->out, "  </domains>\n  <variables nbVariables=\"%d\">\n", problem->variable_count);
    for (int v = 0; v < problem->variable_count; v++) {
        write_name(file, "    <variable name=\"", VARIABLE, v);
        fprintf(to->out, "\" domain=\"D%d", to->domain_numbers[v]);
        write_name(file, "\" agent=\"", AGENT, problem->variables[v].agent);
        fputs("\"/>\n", to->out);
    }
    fputs("  </variables>\n", to->out);
}

/* A relation lists values, so constraints share one only over the same domains. */
static int relation_of(const dcop_export *to, int c) {
    const dcop_constraint *own = &to->problem->constraints[c];
    const dcop_constraint *first = &to->problem->constraints[to->first_with_table[c]];
    for (int i = 0; i < own->arity; i++) {
        if (to->domain_numbers[own->scope[i]] != to->domain_numbers[first->scope[i]]) {
            return c;
        }
    }
    return to->first_with_table[c];
}

static void write_relation(const dcop_export *to, int number, const dcop_table *table,
                           const int *scope) {
    dcop_cost fallback = dcop_table_fallback(table), last = fallback;
    fprintf(to->out,
            "    <relation name=\"R%d\" arity=\"%d\" nbTuples=\"%zu\" semantics=\"soft\" "
            "defaultCost=\"",
            number, table->arity, dcop_table_listed(table));
    dcop_export_cost(to, fallback, "infinity");
    fputs("\">", to->out);
    int tuple[DCOP_MOST_ARITY];
    for (size_t i = 0; i < table->count; i++) {
        if (table->costs[i] == fallback) {
            continue;
        }
        fputs(last == fallback ? "" : "|", to->out);
        if (table->costs[i] != last) {
            dcop_export_cost(to, last = table->costs[i], "infinity");
            fputc(':', to->out);
        }
        dcop_table_tuple(table, i, tuple);
        for (int axis = 0; axis < table->arity; axis++) {
            const dcop_domain *domain = to->problem->variables[scope[axis]].domain;
            dcop_export_integer(to, axis ? " " : "", dcop_domain_number(domain, tuple[axis]));
        }
    }
    fputs("</relation>\n", to->out);
}

/* FRODO does not add initialCost, so a constant becomes a constraint on the first variable. */
static void write_relations(const dcop_export *to) {
    const dcop_problem *problem = to->problem;
    int count = problem->constant != 0;
    for (int c = 0; c < problem->constraint_count; c++) {
        count += relation_of(to, c) == c;
    }
    fprintf(to->out, "  <relations nbRelations=\"%d\">\n", count);
    for (int c = 0; c < problem->constraint_count; c++) {
        if (relation_of(to, c) == c) {
            write_relation(to, c, problem->constraints[c].table, problem->constraints[c].scope);
        }
    }
    if (problem->constant) {
        dcop_table constant = {.arity = 1, .sparse = true, .unlisted = problem->constant};
        write_relation(to, problem->constraint_count, &constant, (int[]){0});
    }
    fputs("  </relations>\n", to->out);
}

static void write_constraints(const xcsp_file *file) {
    const dcop_export *to = file->to;
    const dcop_problem *problem = to->problem;
    fprintf(to->out, "  <constraints nbConstraints=\"%d",
            problem->constraint_count + (problem->constant != 0));
    if (file->bounded) {
        fputs("\" maximalCost=\"", to->out);
        dcop_export_cost(to, problem->bound, "infinity");
    }
    fputs("\">\n", to->out);
    for (int c = 0; c < problem->constraint_count; c++) {
        const dcop_constraint *constraint = &problem->constraints[c];
        write_name(file, "    <constraint name=\"", CONSTRAINT, c);
        fprintf(to->out, "\" arity=\"%d\" scope=\"", constraint->arity);
        for (int i = 0; i < constraint->arity; i++) {
            write_name(file, i ? " " : "", VARIABLE, constraint->scope[i]);
        }
        fprintf(to->out, "\" reference=\"R%d\"/>\n", relation_of(to, c));
    }
    if (problem->constant) {
        fprintf(to->out, "    <constraint name=\"%s\" arity=\"1",
                dcop_export_constant_name(to).text);
        write_name(file, "\" scope=\"", VARIABLE, 0);
        fprintf(to->out, "\" reference=\"R%d\"/>\n", problem->constraint_count);
    }
    fputs("  </constraints>\n", to->out);
}

void dcop_write_xcsp(const dcop_export *to) {
    const dcop_problem *problem = to->problem;
    xcsp_file file = {.to = to};
    check_what_is_carried(&file);
    int arity = 1;
    for (int c = 0; c < problem->constraint_count; c++) {
        arity = DCOP_MAX(arity, problem->constraints[c].arity);
    }
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<instance>\n  <presentation name=\"",
          to->out);
    write_escaped(to->out, is_writable(problem->name, AGENT) ? problem->name : "problem");
    fprintf(to->out,
            "\" maxConstraintArity=\"%d\" maximize=\"%s\" format=\"XCSP 2.1_FRODO\"%s/>\n"
            "  <agents nbAgents=\"%d\">\n",
            arity, problem->maximise ? "true" : "false", file.bounded ? " type=\"WCSP\"" : "",
            problem->layout.agent_count);
    for (int agent = 0; agent < problem->layout.agent_count; agent++) {
        write_name(&file, "    <agent name=\"", AGENT, agent);
        fputs("\"/>\n", to->out);
    }
    fputs("  </agents>\n", to->out);
    write_variables(&file);
    write_relations(to);
    write_constraints(&file);
    fputs("</instance>\n", to->out);
}
