/* Writes XCSP 2.1 as FRODO's schema, XCSPschema.xsd, defines it. */
#include "formats/writers/writer.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* Where two names clash, the earlier kind keeps its own. */
typedef enum { VARIABLE, AGENT, CONSTRAINT, KINDS } kind;

typedef struct {
    const dcop_export *to;
    const char **names[KINDS];
    dcop_names taken;
} xcsp_file;

static const char *name_of(const dcop_problem *problem, kind what, int number) {
    return what == AGENT      ? problem->layout.names[number]
           : what == VARIABLE ? problem->variables[number].name
                              : problem->constraints[number].name;
}

static bool is_name_part(char c) {
    return c == '_' || (isascii((unsigned char)c) && isalnum((unsigned char)c));
}

static bool is_identifier(const char *name) {
    for (const char *c = name; *c; c++) {
        if (!is_name_part(*c)) {
            return false;
        }
    }
    return *name && !isdigit((unsigned char)*name);
}

static bool claim(xcsp_file *file, const char *name) {
    if (!is_identifier(name) || dcop_names_find(&file->taken, name) >= 0) {
        return false;
    }
    file->to->arena->failed |= !dcop_names_put(&file->taken, name, 0);
    return true;
}

/* It stays close to the old name, and ends in the same number where it can. */
static const char *new_name(xcsp_file *file, const char *old, kind what, int number) {
    dcop_arena *arena = file->to->arena;
    char *name = dcop_arena_format(arena, "%c_%s", "xac"[what], old);
    for (char *c = name; c && *c; c++) {
        *c = (char)(is_name_part(*c) ? *c : '_');
    }
    if (name && claim(file, name + 2)) {
        return name + 2;
    }
    while (name && !claim(file, name)) {
        name = dcop_arena_format(arena, "%c%d_%s", "xac"[what], number, name + 2);
    }
    return name;
}

/* The schema wants identifiers, and no name twice among agents, variables and constraints. */
static bool choose_names(xcsp_file *file) {
    const dcop_problem *problem = file->to->problem;
    const int counts[KINDS] = {problem->variable_count, problem->layout.agent_count,
                               problem->constraint_count};
    for (kind what = 0; what < KINDS; what++) {
        file->names[what] = DCOP_NEW(file->to->arena, const char *, counts[what] + 1);
        for (int i = 0; file->names[what] && i < counts[what]; i++) {
            const char *name = name_of(problem, what, i);
            file->names[what][i] = claim(file, name) ? name : NULL;
        }
    }
    bool warned = false;
    for (kind what = 0; what < KINDS; what++) {
        for (int i = 0; !file->to->arena->failed && i < counts[what]; i++) {
            if (file->names[what][i]) {
                continue;
            }
            const char *name = file->names[what][i] =
                new_name(file, name_of(problem, what, i), what, i);
            if (name && !warned) {
                dcop_export_warn(file->to,
                                 "FRODO needs names that are identifiers and all differ, so some "
                                 "are changed, such as to '%.60s'",
                                 name);
                warned = true;
            }
        }
    }
    if (!file->to->arena->failed) {
        file->names[CONSTRAINT][counts[CONSTRAINT]] =
            new_name(file, "constant", CONSTRAINT, counts[CONSTRAINT]);
    }
    dcop_names_free(&file->taken);
    return !file->to->arena->failed;
}

static void write_name(const xcsp_file *file, const char *before, kind what, int number) {
    fputs(before, file->to->out);
    fputs(file->names[what][number], file->to->out);
}

/* XML has no way to write control characters, U+FFFE or U+FFFF. */
static void write_escaped(FILE *out, const char *text) {
    for (const unsigned char *c = (const unsigned char *)text; *c; c++) {
        if (strchr("<>&\"", *c)) {
            fprintf(out, "&#%d;", *c);
        } else if (*c == 0xef && c[1] == 0xbf && c[2] >= 0xbe) {
            c += 2;
        } else {
            fputc(*c < ' ' ? ' ' : *c, out);
        }
    }
}

/* By default FRODO holds costs and totals in 32-bit integers, and gives no error when they do not
 * fit. */
static void warn_of_costs(const dcop_export *to) {
    const dcop_problem *problem = to->problem;
    dcop_cost reach = llabs(problem->constant);
    for (int c = 0; c < problem->constraint_count; c++) {
        const dcop_table *table = problem->constraints[c].table;
        reach += DCOP_MAX(table->most, -table->least);
    }
    if (problem->decimals > 0 || reach >= INT32_MAX) {
        dcop_export_warn(
            to,
            "%s, so FRODO's default integers would give wrong optima; in its agent file, set "
            "the parser's utilClass to frodo2.solutionSpaces.%s",
            problem->decimals > 0 ? "costs have decimals" : "totals may pass 32 bits",
            problem->decimals == 0 && reach > INT64_C(1) << 53 ? "AddableBigDecimal"
                                                               : "AddableReal");
    }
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

/* FRODO does not add initialCost, so a constant is written as one more constraint. */
static const dcop_constraint *constraint_at(const dcop_export *to, int c) {
    return c < to->problem->constraint_count ? &to->problem->constraints[c] : &to->constant;
}

/* A relation lists values, so constraints share one only over the same domains. */
static int relation_of(const dcop_export *to, int c) {
    int first = c < to->problem->constraint_count ? to->first_with_table[c] : c;
    const int *scope = constraint_at(to, c)->scope, *first_scope = constraint_at(to, first)->scope;
    for (int i = 0; i < constraint_at(to, c)->arity; i++) {
        if (to->domain_numbers[scope[i]] != to->domain_numbers[first_scope[i]]) {
            return c;
        }
    }
    return first;
}

static void write_relation(const dcop_export *to, int number) {
    const dcop_constraint *constraint = constraint_at(to, number);
    const dcop_table *table = constraint->table;
    dcop_cost fallback = dcop_table_fallback(table), last = fallback;
    size_t listed = dcop_table_listed(table);
    fprintf(to->out,
            "    <relation name=\"R%d\" arity=\"%d\" nbTuples=\"%zu\" semantics=\"soft\" "
            "defaultCost=\"",
            number, table->arity, DCOP_MAX(listed, 1));
    dcop_export_cost(to, fallback, "infinity");
    fputs("\">", to->out);
    int tuple[DCOP_MOST_ARITY];
    if (listed == 0) { /* the schema allows no empty relation */
        memset(tuple, 0, table->arity * sizeof *tuple);
        dcop_export_cost(to, fallback, "infinity");
        fputc(':', to->out);
        dcop_export_tuple(to, constraint, tuple, false);
    }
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
        dcop_export_tuple(to, constraint, tuple, false);
    }
    fputs("</relation>\n", to->out);
}

static void write_constraints(const xcsp_file *file) {
    const dcop_export *to = file->to;
    int count = to->problem->constraint_count + (to->problem->constant != 0), relations = 0;
    for (int c = 0; c < count; c++) {
        relations += relation_of(to, c) == c;
    }
    fprintf(to->out, "  <relations nbRelations=\"%d\">\n", relations);
    for (int c = 0; c < count; c++) {
        if (relation_of(to, c) == c) {
            write_relation(to, c);
        }
    }
    fprintf(to->out, "  </relations>\n  <constraints nbConstraints=\"%d\">\n", count);
    for (int c = 0; c < count; c++) {
        const dcop_constraint *constraint = constraint_at(to, c);
        write_name(file, "    <constraint name=\"", CONSTRAINT, c);
        fprintf(to->out, "\" arity=\"%d\" scope=\"", constraint->arity);
        for (int i = 0; i < constraint->arity; i++) {
            write_name(file, i ? " " : "", VARIABLE, constraint->scope[i]);
        }
        fprintf(to->out, "\" reference=\"R%d\"/>\n", relation_of(to, c));
    }
    fputs("  </constraints>\n", to->out);
}

void dcop_write_xcsp(const dcop_export *to) {
    const dcop_problem *problem = to->problem;
    xcsp_file file = {.to = to};
    if (!choose_names(&file)) {
        return;
    }
    warn_of_costs(to);
    dcop_export_warn_of_layout(to);
    int arity = 1;
    for (int c = 0; c < problem->constraint_count; c++) {
        arity = DCOP_MAX(arity, problem->constraints[c].arity);
    }
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<instance>\n  <presentation name=\"",
          to->out);
    write_escaped(to->out, problem->name);
    if (problem->bound != DCOP_FORBIDDEN) {
        dcop_export_warn(to,
                         "the bound on the total is written as dcopnet_bound, which FRODO ignores");
        fputs("\" dcopnet_bound=\"", to->out);
        dcop_export_cost(to, problem->bound, "infinity");
    }
    fprintf(to->out,
            "\" maxConstraintArity=\"%d\" maximize=\"%s\" format=\"XCSP 2.1_FRODO\"/>\n"
            "  <agents nbAgents=\"%d\">\n",
            arity, problem->maximise ? "true" : "false", problem->layout.agent_count);
    for (int agent = 0; agent < problem->layout.agent_count; agent++) {
        write_name(&file, "    <agent name=\"", AGENT, agent);
        fputs("\"/>\n", to->out);
    }
    fputs("  </agents>\n", to->out);
    write_variables(&file);
    write_constraints(&file);
    fputs("</instance>\n", to->out);
}
