#include "model/tuples.h"

size_t dcop_cell_count(int arity, const int *sizes) {
    size_t cells = 1;
    for (int i = 0; i < arity; i++) {
        if (__builtin_mul_overflow(cells, (size_t)sizes[i], &cells)) {
            return SIZE_MAX;
        }
    }
    return cells;
}

size_t dcop_cell_of(int arity, const int *sizes, const int *tuple) {
    size_t cell = 0;
    for (int i = 0; i < arity; i++) {
        cell = cell * (size_t)sizes[i] + (size_t)tuple[i];
    }
    return cell;
}

bool dcop_tuple_next(int arity, const int *sizes, int *tuple) {
    for (int i = arity - 1; i >= 0; i--) {
        if (++tuple[i] < sizes[i]) {
            return true;
        }
        tuple[i] = 0;
    }
    return false;
}

int dcop_tuple_compare(int arity, const int *a, const int *b) {
    for (int i = 0; i < arity; i++) {
        if (a[i] != b[i]) {
            return a[i] < b[i] ? -1 : 1;
        }
    }
    return 0;
}
