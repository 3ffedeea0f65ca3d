#include "algorithms/registry.h"
#include "base/nearest.h"
#include "formats/formats.h"
#include "frame/reply.h"
#include "generators/family.h"
#include "network/registry.h"
#include "planners/registry.h"
#include "store/query.h"
#include "tables/wire.h"

static void put_option(json_t *row, const dcop_option *option) {
    char range[64] = "on|off";
    if (option->type == DCOP_INTEGER || option->type == DCOP_REAL) {
        snprintf(range, sizeof range, "%g..%g", option->least, option->most);
    }
    put_text(row, "key", option->name);
    put_text(row, "default", option->fallback);
    put_text(row, "values",
             option->type == DCOP_CHOICE ? option->choices
             : option->type == DCOP_TEXT ? "text"
                                         : range);
    put_text(row, "help", option->help);
}

static void add_entry(json_t *list, const char *name, const char *summary, const char *citation,
                      const dcop_option *options) {
    json_t *entry = add_row(list);
    put_text(entry, "name", name);
    put_text(entry, "summary", summary ? summary : "");
    put_text(entry, "citation", citation);
    json_t *settings = put_list(entry, "settings");
    for (const dcop_option *option = options; option && option->name; option++) {
        put_option(add_row(settings), option);
    }
}

static void list_algorithms(const invocation *call, json_t *list) {
    const dcop_algorithm *const *groups[] = {dcop_algorithms, call->plugins.items};
    for (size_t i = 0; i < DCOP_COUNT(groups); i++) {
        for (const dcop_algorithm *const *item = groups[i]; item && *item; item++) {
            add_entry(list, (*item)->name, (*item)->summary, (*item)->citation, (*item)->options);
        }
    }
}

static void list_trees(const invocation *call, json_t *list) {
    (void)call;
    for (const dcop_planner *const *planner = dcop_planners; *planner; planner++) {
        add_entry(list, (*planner)->name, (*planner)->summary, NULL, (*planner)->options);
    }
}

static void list_networks(const invocation *call, json_t *list) {
    (void)call;
    for (const dcop_network_kind *const *kind = dcop_networks; *kind; kind++) {
        add_entry(list, (*kind)->name, (*kind)->summary, NULL, (*kind)->options);
    }
}

static void list_families(const invocation *call, json_t *list) {
    (void)call;
    for (const dcop_family *const *family = dcop_families; *family; family++) {
        add_entry(list, (*family)->name, (*family)->summary, (*family)->citation,
                  (*family)->options);
    }
}

static void list_queries(const invocation *call, json_t *list) {
    (void)call;
    for (const dcop_embedded_text *query = dcop_queries; query->name; query++) {
        add_entry(list, query->name, dcop_query_summary(query).text, NULL, NULL);
    }
}

static void list_settings(const invocation *call, json_t *list) {
    (void)call;
    add_entry(list, "run",
              "for every algorithm; each algorithm, tree, network and family lists its own", NULL,
              dcop_run_options);
    add_entry(list, "wire", "the sizes of messages", NULL, dcop_wire_options);
    add_entry(list, "file", "for problem files", NULL, dcop_file_options);
}

static const char *field(const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

static void print_entry(const json_t *entry) {
    printf("%-14s %s\n", field(entry, "name"), field(entry, "summary"));
    if (*field(entry, "citation")) {
        printf("%15s(%s)\n", "", field(entry, "citation"));
    }
    const json_t *settings = json_object_get(entry, "settings");
    for (size_t i = 0; i < json_array_size(settings); i++) {
        const json_t *row = json_array_get(settings, i);
        printf("    %s=%s  [%s]\n%15s%s\n", field(row, "key"), field(row, "default"),
               field(row, "values"), "", field(row, "help"));
    }
}

static bool list(const invocation *call, dcop_error *error) {
    static const struct {
        const char *name;
        void (*fill)(const invocation *call, json_t *list);
    } kinds[] = {{"algorithms", list_algorithms}, {"trees", list_trees},
                 {"networks", list_networks},     {"families", list_families},
                 {"queries", list_queries},       {"settings", list_settings}};
    dcop_nearest nearest = {.typed = call->operands.items[0]};
    for (size_t k = 0; k < DCOP_COUNT(kinds); k++) {
        if (dcop_nearest_offer(&nearest, kinds[k].name)) {
            json_t *reply = json_object();
            json_t *entries = put_list(reply, kinds[k].name);
            kinds[k].fill(call, entries);
            for (size_t i = 0; !call->json && i < json_array_size(entries); i++) {
                print_entry(json_array_get(entries, i));
            }
            if (!call->json) {
                json_object_clear(reply);
            }
            return print_reply(call, reply, "", error);
        }
    }
    dcop_nearest_refuse(&nearest, "list", error);
    return false;
}

const command list_command = {.name = "list",
                              .operands = "algorithms|trees|networks|families|queries|settings",
                              .summary =
                                  "List the names that other commands take, with their settings",
                              .flags = " plugin json ",
                              .least_operands = 1,
                              .most_operands = 1,
                              .run = list};
