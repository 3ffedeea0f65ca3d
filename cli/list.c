#include "algorithms/registry.h"
#include "base/nearest.h"
#include "formats/formats.h"
#include "frame/reply.h"
#include "generators/family.h"
#include "network/registry.h"
#include "planners/registry.h"
#include "sheets/terminal.h"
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

/* Gives the list of its settings. */
static json_t *add_item(json_t *list, const char *name, const char *summary, const char *citation,
                        const dcop_option *options) {
    json_t *item = add_row(list);
    put_text(item, "name", name);
    put_text(item, "summary", summary ? summary : "");
    put_text(item, "citation", citation);
    json_t *settings = put_list(item, "settings");
    for (const dcop_option *option = options; option && option->name; option++) {
        put_option(add_row(settings), option);
    }
    return settings;
}

enum { ALGORITHMS, TREES, NETWORKS, FAMILIES, QUERIES, SETTINGS };
static const char *const kinds[] = {"algorithms", "trees",   "networks",
                                    "families",   "queries", "settings"};

static void add_algorithms(json_t *list, const dcop_algorithm *const *algorithms) {
    for (const dcop_algorithm *const *it = algorithms; it && *it; it++) {
        add_item(list, (*it)->name, (*it)->summary, (*it)->citation, (*it)->options);
    }
}

static void fill_list(const invocation *call, size_t kind, json_t *list) {
    if (kind == ALGORITHMS) {
        add_algorithms(list, dcop_algorithms);
        add_algorithms(list, call->plugins.items);
    } else if (kind == TREES) {
        for (const dcop_planner *const *it = dcop_planners; *it; it++) {
            json_t *settings = add_item(list, (*it)->name, (*it)->summary, NULL, (*it)->options);
            put_option(add_row(settings), dcop_build_options(false));
        }
    } else if (kind == NETWORKS) {
        for (const dcop_network_kind *const *it = dcop_networks; *it; it++) {
            add_item(list, (*it)->name, (*it)->summary, NULL, (*it)->options);
        }
    } else if (kind == FAMILIES) {
        for (const dcop_family *const *it = dcop_families; *it; it++) {
            add_item(list, (*it)->name, (*it)->summary, (*it)->citation, (*it)->options);
        }
    } else if (kind == QUERIES) {
        for (const dcop_embedded_text *query = dcop_queries; query->name; query++) {
            add_item(list, query->name, dcop_query_summary(query).text, NULL, NULL);
        }
    } else {
        add_item(list, "run",
                 "for every algorithm; each algorithm, tree, network and family lists its own",
                 NULL, dcop_run_options);
        add_item(list, "wire", "the sizes of messages", NULL, dcop_wire_options);
        add_item(list, "count-build",
                 "for a pseudo-tree, the tree of als or aam, and the root of bfs-dpop and cec-dpop",
                 NULL, dcop_build_options(false));
        add_item(list, "file", "for problem files", NULL, dcop_file_options);
    }
}

static const char *field(const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

enum { NAME_WIDTH = 15, SETTING_INDENT = 4 };

/* The text is NULL if memory ran out. */
static void print_beside(const char *name, int indent, const char *text) {
    int column = printf("%-*s ", indent - 1, name);
    dcop_write_wrapped(stdout, text ? text : "", column, indent);
    putchar('\n');
}

static bool print_item(const json_t *item, dcop_error *error) {
    dcop_arena arena = {0};
    print_beside(field(item, "name"), NAME_WIDTH, field(item, "summary"));
    if (*field(item, "citation")) {
        print_beside("", NAME_WIDTH, dcop_arena_format(&arena, "(%s)", field(item, "citation")));
    }
    const json_t *settings = json_object_get(item, "settings");
    for (size_t i = 0; i < json_array_size(settings); i++) {
        const json_t *row = json_array_get(settings, i);
        print_beside("", SETTING_INDENT,
                     dcop_arena_format(&arena, "%s=%s  [%s]", field(row, "key"),
                                       field(row, "default"), field(row, "values")));
        print_beside("", NAME_WIDTH, field(row, "help"));
    }
    bool ok = !arena.failed || dcop_fail_memory(error);
    dcop_arena_free(&arena);
    return ok;
}

static bool list(const invocation *call, dcop_error *error) {
    dcop_nearest nearest = {.typed = call->operands.items[0]};
    for (size_t k = 0; k < DCOP_COUNT(kinds); k++) {
        if (dcop_nearest_offer(&nearest, kinds[k])) {
            json_t *reply = json_object();
            json_t *items = put_list(reply, kinds[k]);
            fill_list(call, k, items);
            bool ok = true;
            for (size_t i = 0; ok && !call->json && i < json_array_size(items); i++) {
                ok = print_item(json_array_get(items, i), error);
            }
            if (!call->json) {
                json_object_clear(reply);
            }
            return print_reply(call, reply, "", error) && ok;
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
                              .operand_count = {1, 1},
                              .run = list};
