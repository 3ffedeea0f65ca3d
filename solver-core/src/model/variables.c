/* The builder's variables. */
#include "model/draft.h"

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
