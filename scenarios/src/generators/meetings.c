/* The family `meetings`: each attendee has an own variable for the time of each meeting. */
#include "generators/layout.h"

#include <stdio.h>

typedef struct {
    dcop_generator *generator;
    int agents, meetings, attendees, slots; /* the settings */
    const dcop_table *same_time, *other_time;
    const dcop_table **preferences; /* of each agent */
    int *people; /* all agents; those of the meeting being filled are at the front */
    /* Each agent's variables form a list, from the newest back. A link is a variable's number plus
     * one, so that 0 ends the list. */
    int *latest;  /* for each agent */
    int *earlier; /* for each variable */
} diary;

static bool add_person(diary *plan, int agent, dcop_cost *costs) {
    dcop_builder *builder = &plan->generator->builder;
    char name[16];
    snprintf(name, sizeof name, "a%d", agent);
    dcop_gen_costs(plan->generator, costs, plan->slots);
    dcop_table_plan table = {.arity = 1, .sizes = &plan->slots, .costs = costs};
    plan->preferences[agent] = dcop_build_table(builder, &table);
    return dcop_build_agent(builder, name) >= 0;
}

/* Draws an agent that is not yet in the meeting. Its variable must agree with the previous
 * attendee's, and differ from those of its other meetings. */
static bool add_attendance(diary *plan, int meeting, int seat) {
    dcop_builder *builder = &plan->generator->builder;
    int drawn = seat + dcop_gen_below(plan->generator, plan->agents - seat);
    int agent = plan->people[drawn];
    plan->people[drawn] = plan->people[seat];
    plan->people[seat] = agent;

    char name[32];
    snprintf(name, sizeof name, "m%d_a%d", meeting, agent);
    int variable = dcop_build_variable(builder, name, builder->nodes.items[agent], plan->slots);
    if (!dcop_build_constraint(builder, NULL, 1, &variable, plan->preferences[agent])) {
        return false;
    }
    if (seat > 0) {
        dcop_gen_binary(plan->generator, variable - 1, variable, plan->same_time);
    }
    for (int other = plan->latest[agent]; other > 0; other = plan->earlier[other - 1]) {
        dcop_gen_binary(plan->generator, other - 1, variable, plan->other_time);
    }
    plan->earlier[variable] = plan->latest[agent];
    plan->latest[agent] = variable + 1;
    return !builder->failed;
}

static bool generate(dcop_generator *generator) {
    diary plan = {.generator = generator,
                  .agents = generator->common.agents,
                  .meetings = dcop_gen_int(generator, "meetings"),
                  .attendees = dcop_gen_int(generator, "attendees"),
                  .slots = generator->common.domain};
    if (plan.attendees > plan.agents) {
        return dcop_gen_refuse(generator, "a meeting cannot have more attendees than agents");
    }

    /* A seat has a preference, an agreement, and a clash with each earlier seat of its agent. */
    double seats = (double)plan.meetings * plan.attendees;
    if (!dcop_gen_check_size(generator, seats * (2 + seats / plan.agents / 2),
                             (double)plan.agents * plan.slots)) {
        return false;
    }

    dcop_gen_identify(generator, plan.agents);
    dcop_gen_identify(generator, plan.meetings);
    dcop_gen_identify(generator, plan.attendees);
    dcop_gen_stream(generator, "costs");
    plan.same_time = dcop_gen_diagonal(generator, plan.slots, 0, DCOP_FORBIDDEN);
    plan.other_time = dcop_gen_diagonal(generator, plan.slots, DCOP_FORBIDDEN, 0);
    plan.preferences = dcop_gen_alloc(generator, plan.agents, sizeof *plan.preferences);
    plan.latest = dcop_gen_alloc(generator, plan.agents, sizeof *plan.latest);
    plan.earlier = dcop_gen_alloc(generator, (size_t)seats, sizeof *plan.earlier);
    dcop_cost *costs = dcop_gen_alloc(generator, plan.slots, sizeof *costs);
    bool ok = !generator->builder.failed;
    for (int agent = 0; ok && agent < plan.agents; agent++) {
        ok = add_person(&plan, agent, costs);
    }

    dcop_gen_stream(generator, "graph");
    plan.people = dcop_gen_shuffled(generator, plan.agents);
    ok = ok && plan.people;
    for (int seat = 0; ok && seat < plan.meetings * plan.attendees; seat++) {
        ok = add_attendance(&plan, seat / plan.attendees, seat % plan.attendees);
    }
    return ok && dcop_gen_layout(generator);
}

static const dcop_option options[] = {
    DCOP_AGENTS_OPTION("10"),
    {"meetings", DCOP_INTEGER, "6", 1, 1e6, NULL, "the number of meetings"},
    {"attendees", DCOP_INTEGER, "3", 1, 1000, NULL, "the agents in each meeting"},
    DCOP_DOMAIN_OPTION("8", "the number of time slots"),
    DCOP_COST_OPTIONS("100"),
    DCOP_LAYOUT_OPTIONS,
    {0}};

const dcop_family dcop_meetings_family = {
    .name = "meetings",
    .summary = "meeting scheduling, with a variable for each attendee of each meeting",
    .citation =
        "Maheswaran et al., Taking DCOP to the Real World: Efficient Complete Solutions for "
        "Distributed Multi-Event Scheduling",
    .options = options,
    .generate = generate};
