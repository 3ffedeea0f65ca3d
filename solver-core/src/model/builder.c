/* The builder's errors, variables and constraints. */
#include "model/draft.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

void dcop_build_error(dcop_builder *builder, const char *format, ...) {
    if (builder->failed) {
        return;
    }
    builder->failed = true;
    char cause[sizeof builder->error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    if (builder->file) {
        dcop_error_at(builder->error, builder->file, builder->line, "%s", cause);
    } else {
        dcop_error_set(builder->error, DCOP_BAD_INPUT, "%s", cause);
    }
}

void dcop_build_memory_error(dcop_builder *builder) {
    if (!builder->failed) {
        dcop_build_error(builder, "out of memory");
        builder->error->fault = DCOP_OUT_OF_MEMORY;
    }
}

bool dcop_draft_ok(dcop_builder *builder) {
    return builder->arena.failed ? dcop_build_fail_memory(builder) : !builder->failed;
}

bool dcop_build_name(dcop_builder *builder, const char *name) {
    builder->name = dcop_arena_text(&builder->arena, name);
    return dcop_draft_ok(builder);
}

bool dcop_build_note(dcop_builder *builder, const char *format, ...) {
    char text[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    const char *note = dcop_arena_text(&builder->arena, text);
    return dcop_draft_ok(builder) &&
           (DCOP_PUSH(&builder->notes, note) || dcop_build_fail_memory(builder));
}

static bool add_variable(dcop_builder *builder, const char *name, const char *agent,
                         const dcop_domain *domain) {
    if (!*name) {
        return dcop_build_fail(builder, "a variable has an empty name");
    }
    if (dcop_names_find(&builder->variable_names, name) >= 0) {
        return dcop_build_fail(builder, "the variable '%s' is declared twice", name);
    }
    if (builder->variables.count == DCOP_MOST_VARIABLES) {
        return dcop_build_fail(builder, "the limit is %d variables", DCOP_MOST_VARIABLES);
    }
    dcop_variable variable = {.name = dcop_arena_text(&builder->arena, name),
                              .agent = dcop_names_find(&builder->node_names, agent),
                              .domain = domain};
    if (variable.agent < 0 || variable.agent >= builder->agent_count) {
        variable.agent = dcop_build_agent(builder, agent);
    }
    if (!dcop_draft_ok(builder)) {
        return false;
    }
    int number = (int)builder->variables.count;
    return (dcop_names_put(&builder->variable_names, variable.name, number) &&
            DCOP_PUSH(&builder->last_scope, 0) && DCOP_PUSH(&builder->variables, variable)) ||
           dcop_build_fail_memory(builder);
}

int dcop_build_variable_in(dcop_builder *builder, const char *name, const char *agent,
                           const dcop_domain *domain) {
    bool ok = !builder->failed && add_variable(builder, name, agent ? agent : name, domain);
    return ok ? (int)builder->variables.count - 1 : -1;
}

int dcop_build_variable(dcop_builder *builder, const char *name, const char *agent, int size) {
    size_t count = builder->variables.count;
    const dcop_domain *domain = count ? builder->variables.items[count - 1].domain : NULL;
    if (!domain || domain->size != size || domain->numbers || domain->words) {
        domain = dcop_build_domain(builder, (dcop_domain){.size = size});
    }
    return dcop_build_variable_in(builder, name, agent, domain);
}

static bool check_scope(dcop_builder *builder, int arity, const int *scope) {
    if (arity < 1 || arity > DCOP_MOST_ARITY) {
        return dcop_build_fail(builder, "a constraint has %d variables; it may have 1 to %d", arity,
                               DCOP_MOST_ARITY);
    }
    for (int i = 0; i < arity; i++) {
        if (scope[i] < 0 || (size_t)scope[i] >= builder->variables.count) {
            return dcop_build_fail(builder, "there is no variable number %d", scope[i]);
        }
    }
    return !builder->failed;
}

static bool check_axes(dcop_builder *builder, int arity, const int *scope,
                       const dcop_table *table) {
    if (table->arity != arity) {
        return dcop_build_fail(builder, "a table over %d variables is used on %d", table->arity,
                               arity);
    }
    for (int i = 0; i < arity; i++) {
        const dcop_variable *variable = &builder->variables.items[scope[i]];
        if (variable->domain->size != table->sizes[i]) {
            return dcop_build_fail(builder, "'%s' has %d values, but its table has %d",
                                   variable->name, variable->domain->size, table->sizes[i]);
        }
        if (builder->last_scope.items[scope[i]] == builder->constraints.count + 1) {
            return dcop_build_fail(builder, "a constraint names '%s' twice", variable->name);
        }
        builder->last_scope.items[scope[i]] = builder->constraints.count + 1;
    }
    return true;
}

bool dcop_build_constraint(dcop_builder *builder, const char *name, int arity, const int *scope,
                           const dcop_table *table) {
    if (!check_scope(builder, arity, scope) || !check_axes(builder, arity, scope, table)) {
        return false;
    }
    if (name && dcop_names_find(&builder->constraint_names, name) >= 0) {
        return dcop_build_fail(builder, "the constraint '%s' is declared twice", name);
    }
    builder->pairs += (size_t)(arity * (arity - 1) / 2);
    if (builder->constraints.count == DCOP_MOST_CONSTRAINTS || builder->pairs > DCOP_MOST_PAIRS) {
        return dcop_build_fail(builder, "the limit is %d constraints, over %d pairs of variables",
                               DCOP_MOST_CONSTRAINTS, DCOP_MOST_PAIRS);
    }
    dcop_constraint constraint = {name ? dcop_arena_text(&builder->arena, name) : NULL, arity,
                                  dcop_arena_copy(&builder->arena, scope, arity, sizeof *scope),
                                  table};
    ((dcop_draft_table *)table)->uses++;
    return dcop_draft_ok(builder) &&
           (((!name || dcop_names_put(&builder->constraint_names, constraint.name, 0)) &&
             DCOP_PUSH(&builder->constraints, constraint)) ||
            dcop_build_fail_memory(builder));
}

bool dcop_build_dense(dcop_builder *builder, const char *name, int arity, const int *scope,
                      const dcop_cost *costs) {
    if (!check_scope(builder, arity, scope)) {
        return false;
    }
    int sizes[DCOP_MOST_ARITY];
    for (int i = 0; i < arity; i++) {
        sizes[i] = builder->variables.items[scope[i]].domain->size;
    }
    dcop_table_plan plan = {.arity = arity, .sizes = sizes, .costs = costs};
    const dcop_table *table = dcop_build_table(builder, &plan);
    return table && dcop_build_constraint(builder, name, arity, scope, table);
}

bool dcop_build_constant(dcop_builder *builder, dcop_decimal constant) {
    if (constant.digits == DCOP_FORBIDDEN) {
        builder->all_forbidden = true;
        return !builder->failed;
    }
    return !builder->failed &&
           (DCOP_PUSH(&builder->constants, constant) || dcop_build_fail_memory(builder));
}

void dcop_build_bound(dcop_builder *builder, dcop_decimal bound) {
    builder->bound = bound;
    builder->bounded = bound.digits != DCOP_FORBIDDEN;
}

void dcop_build_discard(dcop_builder *builder) {
    free(builder->variables.items);
    free(builder->constraints.items);
    free(builder->nodes.items);
    free(builder->positions.items);
    free(builder->links.items);
    free(builder->tables.items);
    free(builder->constants.items);
    free(builder->notes.items);
    free(builder->last_scope.items);
    dcop_names_free(&builder->variable_names);
    dcop_names_free(&builder->node_names);
    dcop_names_free(&builder->constraint_names);
    dcop_arena_free(&builder->arena);
    *builder = (dcop_builder){.error = builder->error, .failed = true};
}
