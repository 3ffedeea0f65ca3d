#include "formats/xml.h"

#include "base/vector.h"
#include "formats/text.h"

#include <expat.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_DEPTH = 64, CHUNK = 1 << 26 };

typedef struct {
    dcop_xml *element, *last_child;
    size_t text_start;
} open_element;

typedef struct {
    const char *path;
    dcop_arena *arena;
    dcop_error *error;
    XML_Parser parser;
    bool failed;
    int depth;
    open_element open[MOST_DEPTH + 1]; /* the first is the root's parent */
    DCOP_VECTOR(char) text;            /* the texts of the open elements, outermost first */
} loader;

/* Newer versions of Expat prefer a 64-bit form of this call, which older ones lack. */
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"
static long current_line(const loader *in) {
    return (long)XML_GetCurrentLineNumber(in->parser);
}
#pragma GCC diagnostic pop

static void stop(loader *in, const char *cause) {
    if (cause) {
        dcop_error_at(in->error, in->path, current_line(in), "%s", cause);
    } else {
        (void)dcop_fail_memory(in->error);
    }
    in->failed = true;
    XML_StopParser(in->parser, XML_FALSE);
}

static void on_text(void *context, const char *text, int length) {
    loader *in = context;
    open_element *open = &in->open[in->depth];
    if (in->text.count == open->text_start) {
        for (; length > 0 && dcop_is_space(*text); length--) {
            text++;
        }
        open->element->text_line = length > 0 ? current_line(in) : open->element->line;
    }
    if (!DCOP_RESERVE(&in->text, in->text.count + length + 1)) {
        stop(in, NULL);
        return;
    }
    memcpy(in->text.items + in->text.count, text, length);
    in->text.count += length;
}

static void on_start(void *context, const char *name, const char **attributes) {
    loader *in = context;
    if (in->depth == MOST_DEPTH) {
        stop(in, "the limit for nesting is 64 levels");
        return;
    }
    open_element *parent = &in->open[in->depth];
    if (in->text.count > parent->text_start) {
        on_text(in, " <", 2);
        on_text(in, name, (int)strlen(name));
        on_text(in, "> ", 2);
    }
    size_t count = (size_t)XML_GetSpecifiedAttributeCount(in->parser);
    dcop_xml *element = DCOP_NEW(in->arena, dcop_xml, 1);
    char **copies = DCOP_NEW(in->arena, char *, count + 1);
    for (size_t i = 0; copies && i < count; i++) {
        char *copy = dcop_arena_text(in->arena, attributes[i]);
        copies[i] = copy ? dcop_trim(copy) : NULL;
    }
    name = dcop_arena_text(in->arena, name);
    if (in->arena->failed) {
        stop(in, NULL);
        return;
    }
    long line = current_line(in);
    *element = (dcop_xml){.name = name, .attributes = copies, .line = line, .text_line = line};
    *(parent->last_child ? &parent->last_child->next : &parent->element->child) = element;
    parent->last_child = element;
    in->open[++in->depth] = (open_element){element, NULL, in->text.count};
}

static void on_end(void *context, const char *name) {
    (void)name;
    loader *in = context;
    if (in->failed) {
        return;
    }
    open_element *open = &in->open[in->depth--];
    size_t length = in->text.count - open->text_start;
    open->element->text = DCOP_NEW(in->arena, char, length + 1);
    if (!open->element->text) {
        stop(in, NULL);
    } else if (length > 0) {
        memcpy(open->element->text, in->text.items + open->text_start, length);
    }
    in->text.count = open->text_start;
}

static void on_doctype(void *context, const char *name, const char *system, const char *public_id,
                       int has_declarations) {
    (void)name, (void)system, (void)public_id;
    if (has_declarations) {
        stop(context, "a DOCTYPE with its own declarations is not read: entities are not expanded");
    }
}

static void on_entity(void *context, const char *name, int is_parameter) {
    (void)name, (void)is_parameter;
    stop(context, "entities are not expanded");
}

/* People put blank lines and comments before the declaration, where XML allows nothing. */
static void blank_declaration(char *text) {
    while (strncmp(text = dcop_skip_space(text), "<!--", 4) == 0 && strstr(text, "-->")) {
        text = strstr(text, "-->") + 3;
    }
    const char *end = strncmp(text, "<?xml", 5) == 0 ? strstr(text, "?>") : NULL;
    for (; end && text < end + 2; text++) {
        *text = *text == '\n' ? '\n' : ' ';
    }
}

static bool feed(loader *in, const char *text) {
    for (size_t left = strlen(text), size; left > 0; left -= size, text += size) {
        size = DCOP_MIN(left, (size_t)CHUNK);
        if (XML_Parse(in->parser, text, (int)size, size == left) != XML_STATUS_OK) {
            enum XML_Error code = XML_GetErrorCode(in->parser);
            bool cut = code == XML_ERROR_NO_ELEMENTS || code == XML_ERROR_UNCLOSED_TOKEN;
            return !in->failed && dcop_fail_at(in->error, in->path, current_line(in), "bad XML: %s",
                                               cut ? "the file is cut off" : XML_ErrorString(code));
        }
    }
    return in->open[0].last_child || dcop_fail_at(in->error, in->path, 0, "the file is empty");
}

dcop_xml *dcop_xml_parse(const char *path, char *text, dcop_arena *arena, dcop_error *error) {
    dcop_xml document = {0};
    loader in = {.path = path, .arena = arena, .error = error, .open = {{.element = &document}}};
    in.parser = XML_ParserCreate("UTF-8");
    if (!in.parser) {
        (void)dcop_fail_memory(error);
        return NULL;
    }
    XML_SetUserData(in.parser, &in);
    XML_SetElementHandler(in.parser, on_start, on_end);
    XML_SetCharacterDataHandler(in.parser, on_text);
    XML_SetStartDoctypeDeclHandler(in.parser, on_doctype);
    XML_SetSkippedEntityHandler(in.parser, on_entity);
    blank_declaration(text);
    bool ok = feed(&in, text);
    XML_ParserFree(in.parser);
    free(in.text.items);
    return ok ? document.child : NULL;
}

char *dcop_xml_attribute(const dcop_xml *element, const char *name) {
    for (char **pair = element ? element->attributes : NULL; pair && *pair; pair += 2) {
        if (strcmp(*pair, name) == 0) {
            return pair[1];
        }
    }
    return NULL;
}

dcop_xml *dcop_xml_child(const dcop_xml *element, const char *name) {
    dcop_xml *child = element ? element->child : NULL;
    while (child && strcmp(child->name, name) != 0) {
        child = child->next;
    }
    return child;
}
