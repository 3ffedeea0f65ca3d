#include "statistics/standings.h"

#include "base/arena.h"
#include "base/vector.h"
#include "experiment/result_json.h"
#include "statistics/statistics.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { COST, TIE_BREAKER, CRITERIA };

typedef struct {
    long double amount; /* which holds any 64-bit integer; NaN for no answer */
    double rounding;    /* how far a decimal fraction may be from its double */
} score;

typedef struct {
    const char *entrant, *instance;
    score scores[CRITERIA];
} attempt;

typedef struct {
    DCOP_VECTOR(attempt) attempts;
    dcop_arena arena;
} contest;

typedef struct {
    const attempt *first, *end; /* in order of instance */
    size_t defeats;
} entrant;

/* How one entrant does against another. Each `behind` is 1 if it is worse, and -1 if better. */
typedef struct {
    int behind_in_answers, behind_in_value;
    size_t both_answered;
    double mean; /* the mean difference in cost on the instances that both answered */
} duel;

static score score_of(sqlite3_value *value) {
    if (sqlite3_value_type(value) == SQLITE_INTEGER) {
        return (score){.amount = (long double)sqlite3_value_int64(value)};
    }
    double amount = sqlite3_value_type(value) == SQLITE_FLOAT ? sqlite3_value_double(value) : NAN;
    return (score){isfinite(amount) ? amount : NAN, fabs(amount) * DBL_EPSILON};
}

void dcop_standings_add(sqlite3_context *context, int count, sqlite3_value **arguments) {
    if (count != 3 && count != 4) {
        sqlite3_result_error(
            context, "standings takes an entrant, an instance, a cost and perhaps a second cost",
            -1);
        return;
    }
    const char *name = (const char *)sqlite3_value_text(arguments[0]);
    const char *instance = (const char *)sqlite3_value_text(arguments[1]);
    if (!name || !instance) {
        return;
    }
    contest *all = sqlite3_aggregate_context(context, sizeof *all);
    if (!all) {
        sqlite3_result_error_nomem(context);
        return;
    }
    attempt row = {
        dcop_arena_text(&all->arena, name),
        dcop_arena_text(&all->arena, instance),
        {score_of(arguments[2]), count == 4 ? score_of(arguments[3]) : (score){.amount = NAN}}};
    if (all->arena.failed || !DCOP_PUSH(&all->attempts, row)) {
        sqlite3_result_error_nomem(context);
    }
}

static size_t count_answers(const entrant *runner, int criterion) {
    size_t answers = 0;
    for (const attempt *row = runner->first; row < runner->end; row++) {
        answers += !isnan(row->scores[criterion].amount);
    }
    return answers;
}

static int sign_of(long double number, double rounding) {
    return (number > rounding) - (number < -rounding);
}

/* Only the instances that both were run on count, since an entrant has not failed on one that it
 * was never given. With none in common, their shares of answers are all that can be compared.
 * `differences` gets those of the instances that both answered. */
static duel compare(const entrant *one, const entrant *other, int criterion, double *differences) {
    duel result = {0};
    bool have_met = false;
    long double answers_behind = 0, sum = 0;
    double rounding = 0;
    for (const attempt *a = one->first, *b = other->first; a < one->end && b < other->end;) {
        int order = strcmp(a->instance, b->instance);
        if (order == 0) {
            score mine = a->scores[criterion], theirs = b->scores[criterion];
            have_met = true;
            answers_behind += !isnan(theirs.amount) - !isnan(mine.amount);
            if (!isnan(mine.amount) && !isnan(theirs.amount)) {
                sum += mine.amount - theirs.amount;
                rounding += mine.rounding + theirs.rounding;

                /* Equal differences must not seem to vary, or a test would find them significant.
                 */
                double difference = (double)(mine.amount - theirs.amount);
                bool repeats =
                    result.both_answered > 0 && fabs(difference - differences[0]) <= rounding;
                differences[result.both_answered++] = repeats ? differences[0] : difference;
            }
        }
        a += order <= 0;
        b += order >= 0;
    }
    if (!have_met) {
        answers_behind = (long double)count_answers(other, criterion) * (one->end - one->first) -
                         (long double)count_answers(one, criterion) * (other->end - other->first);
    }
    result.behind_in_answers = sign_of(answers_behind, 0);
    result.behind_in_value = sign_of(sum, rounding);
    result.mean = result.behind_in_value ? (double)(sum / result.both_answered) : 0;
    return result;
}

static void count_defeats(entrant *entrants, size_t count, double *differences) {
    for (entrant *one = entrants; one < entrants + count; one++) {
        for (entrant *other = entrants; other < one; other++) {
            int behind = 0;
            for (int criterion = 0; behind == 0 && criterion < CRITERIA; criterion++) {
                duel result = compare(one, other, criterion, differences);
                behind =
                    result.behind_in_answers ? result.behind_in_answers : result.behind_in_value;
            }
            one->defeats += behind > 0;
            other->defeats += behind < 0;
        }
    }
}

static int by_entrant_and_instance(const void *a, const void *b) {
    const attempt *left = a, *right = b;
    int order = strcmp(left->entrant, right->entrant);
    return order ? order : strcmp(left->instance, right->instance);
}

static int by_defeats_and_name(const void *a, const void *b) {
    const entrant *left = a, *right = b;
    if (left->defeats != right->defeats) {
        return left->defeats < right->defeats ? -1 : 1;
    }
    return strcmp(left->first->entrant, right->first->entrant);
}

static json_t *number_json(double number) {
    return isfinite(number) ? json_real(number) : json_null();
}

/* What puts an entrant behind the first. */
static const char *name_of_lag(duel against_first, double margin) {
    if (against_first.behind_in_answers > 0) {
        return "answers";
    }
    return isnan(margin)                 ? "untested"
           : against_first.mean > margin ? "significant"
                                         : "insignificant";
}

/* A rank of 0 stands for none. */
static json_t *standing_json(const entrant *entrants, size_t place, size_t rank,
                             double *differences) {
    const entrant *self = &entrants[place];
    /* Where the count of answers decides, the values may well differ the other way. */
    duel against_previous = compare(self, place > 0 ? self - 1 : self, COST, differences);
    double p = against_previous.behind_in_answers
                   ? NAN
                   : dcop_t_test(differences, against_previous.both_answered);
    duel against_first = compare(self, entrants, COST, differences);
    double margin = dcop_margin_of_mean(differences, against_first.both_answered);
    return json_pack("{so so so so so ss?}", "entrant", dcop_text_json(self->first->entrant),
                     "rank", rank ? json_integer((json_int_t)rank) : json_null(), "behind_first",
                     number_json(against_first.both_answered ? against_first.mean : NAN),
                     "behind_margin", number_json(margin), "p_against_previous", number_json(p),
                     "lag", rank > 1 ? name_of_lag(against_first, margin) : NULL);
}

/* NULL when memory runs out. */
static char *rank_entrants(contest *all) {
    const attempt *rows = all->attempts.items;
    size_t row_count = all->attempts.count, count = 0, answers = 0;
    entrant *entrants = DCOP_NEW(&all->arena, entrant, row_count);
    double *differences = DCOP_NEW(&all->arena, double, row_count);
    if (all->arena.failed) {
        return NULL;
    }
    for (size_t i = 0; i < row_count; i++) {
        if (i == 0 || strcmp(rows[i].entrant, rows[i - 1].entrant) != 0) {
            entrants[count++].first = &rows[i];
        }
        entrants[count - 1].end = &rows[i + 1];
        answers +=
            !isnan(rows[i].scores[COST].amount) || !isnan(rows[i].scores[TIE_BREAKER].amount);
    }
    count_defeats(entrants, count, differences);
    qsort(entrants, count, sizeof *entrants, by_defeats_and_name);

    json_t *list = json_array();
    bool ok = true;
    for (size_t place = 0, rank = 1; ok && place < count; place++) {
        rank = entrants[place].defeats > entrants[rank - 1].defeats ? place + 1 : rank;
        ok = json_array_append_new(
                 list, standing_json(entrants, place, answers ? rank : 0, differences)) == 0;
    }
    char *text = ok ? json_dumps(list, JSON_COMPACT) : NULL;
    json_decref(list);
    return text;
}

/* Rows come in the order in which their jobs ended, and are sorted so that no sum depends on it. */
void dcop_standings_finish(sqlite3_context *context) {
    const contest *gathered = sqlite3_aggregate_context(context, 0);
    contest all = gathered ? *gathered : (contest){0};
    if (all.attempts.count > 0) {
        qsort(all.attempts.items, all.attempts.count, sizeof(attempt), by_entrant_and_instance);
    }
    char *text = rank_entrants(&all);
    if (text) {
        sqlite3_result_text(context, text, -1, free);
    } else {
        sqlite3_result_error_nomem(context);
    }
    free(all.attempts.items);
    dcop_arena_free(&all.arena);
}
