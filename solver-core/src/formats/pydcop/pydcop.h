/* What the parts of the pyDcop reader share. */
#pragma once

#include "formats/formula/formula.h"
#include "formats/yaml.h"

typedef struct {
    const dcop_domain *domain;
    const dcop_value *values; /* as Python sees them; NULL if all are whole numbers */
} dcop_pydcop_domain;

/* A variable, or an external variable, which is held at its initial value. */
typedef struct {
    const char *name;
    dcop_pydcop_domain domain;
    int variable; /* -1 if external */
    int fixed;    /* the place of an external variable's value in its domain */
} dcop_pydcop_name;

typedef struct {
    dcop_reader *reader;
    dcop_names domain_names, name_places;
    DCOP_VECTOR(dcop_pydcop_domain) domains;
    DCOP_VECTOR(dcop_pydcop_name) names;
    const dcop_yaml *distribution; /* NULL unless it gives every variable an owner */
    dcop_names owners;             /* for each variable: its owner's place in the distribution */
} dcop_pydcop;

/* The key's value, which must be there and be of that kind. Moves the reader to its line. */
const dcop_yaml *dcop_pydcop_need(dcop_pydcop *in, const dcop_yaml *map, const char *owner,
                                  const char *key, dcop_yaml_kind kind);
/* dcop_yaml_number for a scalar with no quotes, with a note where the number may surprise. */
const char *dcop_pydcop_number(dcop_reader *reader, const dcop_yaml *scalar, dcop_label *room);
/* A domain from a list. Its `domain` is NULL after failing. */
dcop_pydcop_domain dcop_pydcop_values(dcop_reader *reader, const dcop_yaml *list);
/* The place of a value in the name's domain, or -1 after failing. */
int dcop_pydcop_value(dcop_pydcop *in, const dcop_pydcop_name *name, const char *text);

/* Each adds a constraint. `label` names it in messages. */
bool dcop_pydcop_formula(dcop_pydcop *in, const char *name, const char *label, const char *text);
bool dcop_pydcop_table(dcop_pydcop *in, const char *name, const dcop_yaml *definition);
