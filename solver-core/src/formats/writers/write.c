/* Chooses a format by the file's name, and writes a problem in it. */
#include "base/output.h"
#include "formats/writers/writer.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef void format_writer(const dcop_export *to);

typedef struct {
    uintptr_t address;
    int user;
} use;

static int compare_uses(const void *a, const void *b) {
    const use *left = a, *right = b;
    return left->address == right->address ? left->user - right->user
                                           : (left->address > right->address ? 1 : -1);
}

static int *find_first_users(dcop_arena *arena, const dcop_problem *problem, bool of_tables) {
    int count = of_tables ? problem->constraint_count : problem->variable_count;
    use *uses = DCOP_NEW(arena, use, count);
    int *first = DCOP_NEW(arena, int, count);
    if (!uses || !first) {
        return NULL;
    }
    for (int i = 0; i < count; i++) {
        uses[i] = (use){of_tables ? (uintptr_t)problem->constraints[i].table
                                  : (uintptr_t)problem->variables[i].domain,
                        i};
    }
    qsort(uses, count, sizeof *uses, compare_uses);
    for (int i = 0; i < count; i++) {
        bool repeated = i > 0 && uses[i - 1].address == uses[i].address;
        first[uses[i].user] = repeated ? first[uses[i - 1].user] : uses[i].user;
    }
    return first;
}

static void prepare(dcop_export *to, dcop_arena *arena) {
    const dcop_problem *problem = to->problem;
    size_t largest = 0;
    for (int c = 0; c < problem->constraint_count; c++) {
        largest = DCOP_MAX(largest, problem->constraints[c].table->count);
    }
    to->order = DCOP_NEW(arena, size_t, largest);
    to->first_with_domain = find_first_users(arena, problem, false);
    to->first_with_table = find_first_users(arena, problem, true);
    int *numbers = DCOP_NEW(arena, int, problem->variable_count);
    for (int v = 0, count = 0; numbers && to->first_with_domain && v < problem->variable_count;
         v++) {
        numbers[v] = to->first_with_domain[v] == v ? count++ : numbers[to->first_with_domain[v]];
    }
    to->domain_numbers = numbers;
}

static format_writer *choose_writer(const char *path, dcop_error *error) {
    static const struct {
        const char *ending;
        format_writer *write;
    } formats[] = {{".json", dcop_write_json},  {".xml", dcop_write_xcsp},
                   {".xcsp", dcop_write_xcsp},  {".yaml", dcop_write_pydcop},
                   {".yml", dcop_write_pydcop}, {".wcsp", dcop_write_wcsp}};
    size_t length = strlen(path) - (dcop_ends_with(path, ".gz") ? 3 : 0);
    for (size_t i = 0; i < DCOP_COUNT(formats); i++) {
        size_t size = strlen(formats[i].ending);
        if (length >= size && strncasecmp(path + length - size, formats[i].ending, size) == 0) {
            return formats[i].write;
        }
    }
    if (strcmp(path, "-") == 0 || strncmp(path, "/dev/", 5) == 0) {
        return dcop_write_json;
    }
    dcop_error_set(error, DCOP_BAD_USAGE,
                   "'%s' must end in .json, .xml (XCSP), .yaml (pyDcop) or .wcsp, perhaps with .gz",
                   path);
    return NULL;
}

bool dcop_check_problem_path(const char *path, dcop_error *error) {
    return choose_writer(path, error);
}

typedef struct {
    dcop_export to;
    format_writer *write;
} job;

static bool write_job(FILE *out, const void *what, dcop_error *error) {
    job work = *(const job *)what;
    work.to.out = out;
    work.write(&work.to);
    return !work.to.arena->failed || dcop_fail_memory(error);
}

bool dcop_problem_write(const dcop_problem *problem, const char *path, dcop_warnings *warnings,
                        dcop_error *error) {
    dcop_arena arena = {0};
    job work = {{.problem = problem, .warnings = warnings, .arena = &arena},
                choose_writer(path, error)};
    prepare(&work.to, &arena);
    if (problem->moves) {
        dcop_export_warn(&work.to, "no problem file carries moves, so they are lost; give the ns-2 "
                                   "file to --positions again");
    }
    bool ok = work.write && (!arena.failed || dcop_fail_memory(error)) &&
              dcop_write_file(path, write_job, &work, error);
    dcop_arena_free(&arena);
    return ok;
}

bool dcop_problem_write_wcsp(const dcop_problem *problem, FILE *out, dcop_error *error) {
    dcop_arena arena = {0};
    dcop_warnings unheard = {0};
    dcop_write_wcsp(
        &(dcop_export){.problem = problem, .out = out, .warnings = &unheard, .arena = &arena});
    bool ok = !arena.failed || dcop_fail_memory(error);
    dcop_arena_free(&arena);
    return ok;
}

bool dcop_problem_save(const dcop_problem *problem, const char *path, dcop_error *error) {
    dcop_warnings unheard = {0};
    return dcop_problem_write(problem, path, &unheard, error);
}
