/* dcop/picture.h, with which a problem and a result show themselves in a notebook. */
#include "dcop/picture.h"
#include "experiment/result.h"
#include "pictures/picture.h"

/* An agent or an edge takes at least so many bytes. This spares drawing what could never fit. */
enum { LEAST_BYTES_OF_A_MARK = 30 };

static size_t count_marks(const dcop_problem *problem) {
    size_t ends = 0;
    for (int v = 0; v < problem->variable_count; v++) {
        ends += problem->variables[v].neighbour_count;
    }
    return problem->layout.node_count + ends / 2;
}

static bool refuse_size(size_t capacity, dcop_error *error) {
    return dcop_fail(error, DCOP_BAD_INPUT, "the picture would take more than %zu bytes", capacity);
}

static bool draw(dcop_picture picture, char *room, size_t capacity, dcop_error *error) {
    if (count_marks(picture.problem) >= capacity / LEAST_BYTES_OF_A_MARK) {
        return refuse_size(capacity, error);
    }
    FILE *out = fmemopen(room, capacity, "w");
    if (!out) {
        return dcop_fail_memory(error);
    }
    bool ok = dcop_write_picture(out, &picture, error);
    bool fits = fputc('\0', out) == 0 && fflush(out) == 0 && !ferror(out);
    fclose(out);
    return ok && (fits || refuse_size(capacity, error));
}

bool dcop_problem_draw(const dcop_problem *problem, char *room, size_t capacity,
                       dcop_error *error) {
    return draw((dcop_picture){problem, NULL}, room, capacity, error);
}

bool dcop_result_draw(const dcop_result *result, char *room, size_t capacity, dcop_error *error) {
    const dcop_experiment *experiment = &((const dcop_result_owner *)result)->experiment;
    if (!experiment->problem) {
        return dcop_fail(error, DCOP_BAD_INPUT, "a replay has no problem to draw");
    }
    return draw((dcop_picture){experiment->problem, experiment->tree}, room, capacity, error);
}
