#include "formats/yaml.h"

#include "base/names.h"
#include "base/vector.h"
#include "formats/text.h"

#include <stdlib.h>
#include <string.h>
#include <yaml.h>

enum { MOST_DEPTH = 64, ALIAS_FACTOR = 10, ALIAS_ALLOWANCE = 50000000, NODE_WEIGHT = 8 };

typedef struct {
    const dcop_yaml *node;
    size_t weight; /* about its bytes, with every alias written out */
} anchored;

typedef struct {
    const char *path, *text;
    dcop_arena *arena;
    dcop_error *error;
    yaml_parser_t parser;
    yaml_event_t event;
    DCOP_VECTOR(const dcop_yaml *) stack; /* the children of every open list and map */
    DCOP_VECTOR(anchored) anchors;
    dcop_names anchor_names;
    size_t weight, alias_weight_left;
} loader;

static long event_line(const loader *in) {
    return (long)in->event.start_mark.line + 1;
}

static bool advance(loader *in) {
    yaml_event_delete(&in->event);
    if (yaml_parser_parse(&in->parser, &in->event)) {
        return true;
    }
    const yaml_parser_t *parser = &in->parser;
    if (parser->error == YAML_MEMORY_ERROR) {
        return dcop_fail_memory(in->error);
    }
    long line = 1 + (parser->error == YAML_READER_ERROR
                         ? dcop_count_lines(in->text, in->text + parser->problem_offset)
                         : (long)parser->problem_mark.line);
    bool tab = parser->error == YAML_SCANNER_ERROR && *parser->buffer.pointer == '\t';
    return dcop_fail_at(in->error, in->path, line, "bad YAML: %s %s%s", parser->problem,
                        parser->context ? parser->context : "",
                        tab ? " (indent with spaces, not tabs)" : "");
}

static bool push(loader *in, const dcop_yaml *node) {
    return DCOP_PUSH(&in->stack, node) || dcop_fail_memory(in->error);
}

static bool load_alias(loader *in) {
    const char *name = (const char *)in->event.data.alias.anchor;
    int found = dcop_names_find(&in->anchor_names, name);
    if (found < 0) {
        return dcop_fail_at(in->error, in->path, event_line(in),
                            "the alias *%s follows no complete &%s", name, name);
    }
    anchored anchor = in->anchors.items[found];
    if (anchor.weight > in->alias_weight_left) {
        return dcop_fail_at(in->error, in->path, event_line(in),
                            "aliases add more than 50 MB and %d times the file's size",
                            ALIAS_FACTOR);
    }
    in->alias_weight_left -= anchor.weight;
    in->weight += anchor.weight;
    return push(in, anchor.node);
}

static bool is_merge(const dcop_yaml *key) {
    return key->plain && strcmp(key->text, "<<") == 0;
}

/* Pushes the pairs of a map, or of a list of maps. */
static bool push_merged(loader *in, const dcop_yaml *source) {
    bool list = source->kind == DCOP_YAML_LIST;
    for (size_t m = 0; m < (list ? source->count : 1); m++) {
        const dcop_yaml *map = list ? source->items[m] : source;
        if (map->kind != DCOP_YAML_MAP) {
            return dcop_fail_at(in->error, in->path, map->line, "<< can merge only mappings");
        }
        for (size_t i = 0; i < map->count; i++) {
            if (!push(in, map->keys[i]) || !push(in, map->items[i])) {
                return false;
            }
        }
    }
    return true;
}

static bool close_map(loader *in, dcop_yaml *map, size_t first) {
    size_t own_end = in->stack.count;
    for (size_t i = first; i < own_end; i += 2) {
        const dcop_yaml *key = in->stack.items[i];
        if (key->kind != DCOP_YAML_SCALAR) {
            return dcop_fail_at(in->error, in->path, key->line, "a key must be a single value");
        }
        if (is_merge(key) && !push_merged(in, in->stack.items[i + 1])) {
            return false;
        }
    }
    size_t pairs = (in->stack.count - first) / 2;
    const dcop_yaml **keys = DCOP_NEW(in->arena, const dcop_yaml *, 2 * pairs);
    if (!keys) {
        return dcop_fail_memory(in->error);
    }
    map->keys = keys;
    map->items = keys + pairs;
    dcop_names seen = {0};
    bool ok = true;
    for (size_t i = first; ok && i < in->stack.count; i += 2) {
        const dcop_yaml *key = in->stack.items[i];
        if (dcop_names_find(&seen, key->text) >= 0) {
            ok = i >= own_end || dcop_fail_at(in->error, in->path, key->line,
                                              "the key '%s' appears twice", key->text);
        } else if (!is_merge(key)) {
            keys[pairs + map->count] = in->stack.items[i + 1];
            keys[map->count++] = key;
            ok = dcop_names_put(&seen, key->text, 0) || dcop_fail_memory(in->error);
        }
    }
    dcop_names_free(&seen);
    return ok;
}

static bool load_node(loader *in, int depth);

static bool load_children(loader *in, dcop_yaml *node, int depth) {
    if (depth == MOST_DEPTH) {
        return dcop_fail_at(in->error, in->path, node->line, "the limit for nesting is %d levels",
                            MOST_DEPTH);
    }
    size_t first = in->stack.count;
    bool ok = advance(in);
    while (ok && in->event.type != YAML_SEQUENCE_END_EVENT &&
           in->event.type != YAML_MAPPING_END_EVENT) {
        ok = load_node(in, depth + 1) && advance(in);
    }
    if (ok && node->kind == DCOP_YAML_MAP) {
        ok = close_map(in, node, first);
    } else if (ok && in->stack.count > first) {
        node->count = in->stack.count - first;
        node->items = dcop_arena_copy(in->arena, in->stack.items + first, node->count, sizeof node);
    }
    in->stack.count = first;
    return ok;
}

static bool load_scalar(loader *in, dcop_yaml *node, const char *tag) {
    const char *value = (const char *)in->event.data.scalar.value;
    node->text = dcop_arena_text(in->arena, value);
    node->plain = in->event.data.scalar.style == YAML_PLAIN_SCALAR_STYLE &&
                  !(tag && strcmp(tag, YAML_STR_TAG) == 0);
    node->line += in->event.data.scalar.style >= YAML_LITERAL_SCALAR_STYLE; /* text is below | */
    in->weight += in->event.data.scalar.length;
    return strlen(value) == in->event.data.scalar.length ||
           dcop_fail_at(in->error, in->path, node->line, "a text holds a zero character");
}

/* Pushes the node that starts at the current event. */
static bool load_node(loader *in, int depth) {
    if (in->event.type == YAML_ALIAS_EVENT) {
        return load_alias(in);
    }
    /* The three kinds of event begin with the same two members. */
    const char *anchor = (const char *)in->event.data.scalar.anchor;
    const char *tag = (const char *)in->event.data.scalar.tag;
    if (tag && (strncmp(tag, "tag:yaml.org,2002:", 18) != 0 || strchr(tag, '/'))) {
        return dcop_fail_at(in->error, in->path, event_line(in), "the tag '%s' is not read", tag);
    }
    anchor = anchor ? dcop_arena_text(in->arena, anchor) : NULL;
    dcop_yaml *node = DCOP_NEW(in->arena, dcop_yaml, 1);
    if (!node) {
        return dcop_fail_memory(in->error);
    }
    node->line = event_line(in);
    node->kind = in->event.type == YAML_SCALAR_EVENT           ? DCOP_YAML_SCALAR
                 : in->event.type == YAML_SEQUENCE_START_EVENT ? DCOP_YAML_LIST
                                                               : DCOP_YAML_MAP;
    size_t before = in->weight;
    in->weight += NODE_WEIGHT;
    if (!(node->kind == DCOP_YAML_SCALAR ? load_scalar(in, node, tag)
                                         : load_children(in, node, depth))) {
        return false;
    }
    if (in->arena->failed ||
        (anchor && !(dcop_names_put(&in->anchor_names, anchor, (int)in->anchors.count) &&
                     DCOP_PUSH(&in->anchors, (anchored){node, in->weight - before})))) {
        return dcop_fail_memory(in->error);
    }
    return push(in, node);
}

static const dcop_yaml *load_stream(loader *in) {
    static const dcop_yaml empty = {.plain = true, .line = 1, .text = ""};
    const dcop_yaml *root = &empty;
    while (advance(in)) {
        if (in->event.type == YAML_STREAM_END_EVENT) {
            return root;
        }
        if (in->event.type != YAML_DOCUMENT_START_EVENT) {
            continue;
        }
        if (!advance(in) || !load_node(in, 0)) {
            break;
        }
        const dcop_yaml *document = in->stack.items[--in->stack.count];
        if (dcop_yaml_is_null(root)) {
            root = document;
        } else if (!dcop_yaml_is_null(document)) {
            dcop_error_at(in->error, in->path, document->line,
                          "a second YAML document starts here; a file may hold only one");
            break;
        }
    }
    return NULL;
}

const dcop_yaml *dcop_yaml_parse(const char *path, const char *text, dcop_arena *arena,
                                 dcop_error *error) {
    size_t size = strlen(text);
    loader in = {.path = path,
                 .text = text,
                 .arena = arena,
                 .error = error,
                 .alias_weight_left = ALIAS_ALLOWANCE + ALIAS_FACTOR * size};
    if (!yaml_parser_initialize(&in.parser)) {
        (void)dcop_fail_memory(error);
        return NULL;
    }
    yaml_parser_set_input_string(&in.parser, (const unsigned char *)text, size);
    const dcop_yaml *root = load_stream(&in);
    yaml_event_delete(&in.event);
    yaml_parser_delete(&in.parser);
    free(in.stack.items);
    free(in.anchors.items);
    dcop_names_free(&in.anchor_names);
    return root;
}

const dcop_yaml *dcop_yaml_get(const dcop_yaml *map, const char *key) {
    for (size_t i = 0; map && map->kind == DCOP_YAML_MAP && i < map->count; i++) {
        if (strcmp(map->keys[i]->text, key) == 0) {
            return map->items[i];
        }
    }
    return NULL;
}
