/* XML as a tree with line numbers. Entities other than XML's own five are refused. */
#pragma once

#include "base/arena.h"

typedef struct dcop_xml {
    const char *name;
    char **attributes; /* name, value, ..., NULL */
    char *text;        /* its own, with "<name>" where a child stood if it has any other text */
    long line, text_line;
    struct dcop_xml *child, *next;
} dcop_xml;

/* The tree lives in `arena`. The text is UTF-8, whatever its declaration says. */
dcop_xml *dcop_xml_parse(const char *path, char *text, dcop_arena *arena, dcop_error *error);

/* NULL if there is none, or if `element` is NULL. */
char *dcop_xml_attribute(const dcop_xml *element, const char *name);
dcop_xml *dcop_xml_child(const dcop_xml *element, const char *name);
