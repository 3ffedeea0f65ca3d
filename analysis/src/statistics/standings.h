/* Who is first: the SQL aggregate standings(entrant, instance, cost [, tie_breaker]), which every
 * query that ranks calls. docs/results.md gives the rule and the JSON. */
#pragma once

#include <sqlite3.h>

void dcop_standings_add(sqlite3_context *context, int count, sqlite3_value **arguments);
void dcop_standings_finish(sqlite3_context *context);
