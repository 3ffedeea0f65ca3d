/* Writes toulbar2's wcsp, whose costs are whole, not negative, and minimised. */
#include "formats/writers/writer.h"

#include <inttypes.h>
#include <string.h>

#define TOULBAR2_LIMIT INT64_C(500000000000000000) /* a little under its greatest cost */

typedef struct {
    const dcop_export *to;
    bool shifted;     /* each table's least cost is taken out, as some cost is negative */
    dcop_cost offset; /* the constant and what was taken out */
    int decimals;     /* how many decimals the written costs keep */
    dcop_cost top;    /* the upper bound */
} wcsp_file;

static dcop_cost coarsen(const wcsp_file *file, dcop_cost cost) {
    dcop_decimal_scale((dcop_decimal){cost, file->to->problem->decimals}, file->decimals, &cost);
    return cost;
}

static dcop_cost written_cost(const wcsp_file *file, const dcop_table *table, dcop_cost cost) {
    if (cost == DCOP_FORBIDDEN) {
        return file->top;
    }
    return DCOP_MIN(coarsen(file, cost - (file->shifted ? table->least : 0)), file->top);
}

static void choose_costs(wcsp_file *file) {
    const dcop_problem *problem = file->to->problem;
    file->shifted = problem->constant < 0;
    for (int c = 0; c < problem->constraint_count; c++) {
        file->shifted |= problem->constraints[c].table->least < 0;
    }
    file->offset = problem->constant;
    for (int c = 0; file->shifted && c < problem->constraint_count; c++) {
        file->offset += problem->constraints[c].table->least;
    }
    for (file->decimals = problem->decimals;; file->decimals--) {
        file->top = DCOP_FORBIDDEN;
        dcop_cost worst = coarsen(file, DCOP_MAX(file->offset, 0));
        for (int c = 0; c < problem->constraint_count; c++) {
            const dcop_table *table = problem->constraints[c].table;
            worst += written_cost(file, table, table->most);
        }
        file->top = worst + 1;
        if (file->top <= TOULBAR2_LIMIT || file->decimals == 0) {
            break;
        }
    }
    if (problem->bound != DCOP_FORBIDDEN) {
        file->top = DCOP_MAX(0, coarsen(file, problem->bound - DCOP_MIN(file->offset, 0)));
    }
}

/* toulbar2 1.1 has called a problem infeasible whose total was beyond what a double holds exactly.
 */
bool dcop_wcsp_is_exact(const dcop_problem *problem) {
    wcsp_file file = {.to = &(dcop_export){.problem = problem}};
    choose_costs(&file);
    return file.decimals == problem->decimals && file.top <= INT64_C(1) << 50;
}

static void warn(const wcsp_file *file) {
    const dcop_export *to = file->to;
    const dcop_problem *problem = to->problem;
    if (problem->maximise || file->offset < 0 || file->decimals > 0) {
        char offset[DCOP_VALUE_TEXT_SIZE];
        dcop_problem_value_text(problem, DCOP_MIN(file->offset, 0), offset);
        dcop_export_warn(
            to,
            "wcsp minimises whole costs from 0, so the problem's own value is %s %c cost / 1e%d",
            offset, problem->maximise ? '-' : '+', file->decimals);
    }
    if (file->decimals < problem->decimals) {
        dcop_export_warn(to, "costs are rounded to %d decimals, to fit toulbar2's range",
                         file->decimals);
    }
    if (file->top > TOULBAR2_LIMIT) {
        dcop_export_warn(to, "the costs are beyond toulbar2's range");
    }
    for (int v = 0; v < problem->variable_count; v++) {
        const dcop_variable *variable = &problem->variables[v];
        int64_t number;
        if (variable->domain->numbers || variable->domain->words ||
            !dcop_parse_integer(variable->name, &number) || number != v) {
            dcop_export_warn(to, "wcsp has no names, so variables and values are numbered from 0");
            break;
        }
    }
    if (!dcop_has_separate_owners(problem->variables, problem->variable_count)) {
        dcop_export_warn(to, "wcsp does not say which agent owns a variable");
    }
    dcop_export_warn_of_layout(to);
}

static void write_function(const wcsp_file *file, const dcop_constraint *constraint) {
    const dcop_export *to = file->to;
    const dcop_table *table = constraint->table;
    dcop_cost fallback = dcop_table_fallback(table);
    dcop_export_integer(to, "", constraint->arity);
    for (int i = 0; i < constraint->arity; i++) {
        dcop_export_integer(to, " ", constraint->scope[i]);
    }
    fprintf(to->out, " %" PRId64 " %zu", written_cost(file, table, fallback),
            dcop_table_listed(table));
    int tuple[DCOP_MOST_ARITY];
    for (size_t i = 0; i < table->count; i++) {
        if (table->costs[i] != fallback) {
            dcop_table_tuple(table, i, tuple);
            for (int axis = 0; axis < table->arity; axis++) {
                dcop_export_integer(to, axis ? " " : "\n", tuple[axis]);
            }
            dcop_export_integer(to, " ", written_cost(file, table, table->costs[i]));
        }
    }
    fputc('\n', to->out);
}

void dcop_write_wcsp(const dcop_export *to) {
    const dcop_problem *problem = to->problem;
    wcsp_file file = {.to = to};
    choose_costs(&file);
    warn(&file);
    int largest = 0;
    for (int v = 0; v < problem->variable_count; v++) {
        largest = DCOP_MAX(largest, problem->variables[v].domain->size);
    }
    /* The name is one word, which must not make the file look like another format. */
    for (const char *c = problem->name; *c; c++) {
        fputc((unsigned char)*c <= ' ' || (unsigned char)*c > '~' || strchr("#<{", *c) ? '_' : *c,
              to->out);
    }
    fprintf(to->out, " %d %d %d %" PRId64, problem->variable_count, largest,
            problem->constraint_count + (file.offset > 0), file.top);
    for (int v = 0; v < problem->variable_count; v++) {
        dcop_export_integer(to, v ? " " : "\n", problem->variables[v].domain->size);
    }
    fputc('\n', to->out);
    if (file.offset > 0) {
        fprintf(to->out, "0 %" PRId64 " 0\n", coarsen(&file, file.offset));
    }
    for (int c = 0; c < problem->constraint_count; c++) {
        write_function(&file, &problem->constraints[c]);
    }
}
