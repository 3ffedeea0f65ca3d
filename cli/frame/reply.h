/* A command's reply is one JSON object, printed as it is for --json and as text otherwise. */
#pragma once

#include "frame/command.h"

#include <jansson.h>

/* Each takes over `value`. One of NULL, which means that memory ran out, spoils the reply. */
void put(json_t *object, const char *key, json_t *value);
void put_text(json_t *object, const char *key, const char *text); /* NULL gives null */
void put_integer(json_t *object, const char *key, int64_t number);
/* An integer where it is whole, and null where it is not finite. */
void put_number(json_t *object, const char *key, double number);
void put_ms(json_t *object, const char *key, dcop_time time); /* below 0 gives null */
json_t *put_object(json_t *object, const char *key);
json_t *put_list(json_t *object, const char *key);
json_t *add_row(json_t *list);

void put_notes(json_t *reply, const dcop_problem *problem);

/* As text, a plain value is a line, an object a wrapped list, and a list of objects a table. The
 * keys in `json_only`, each between spaces, are left out of the text. Frees the reply. */
bool print_reply(const invocation *call, json_t *reply, const char *json_only, dcop_error *error);
