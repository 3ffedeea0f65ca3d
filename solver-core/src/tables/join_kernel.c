/* The join's loops, for each cell type and instruction set. */
#include "base/vector.h"
#include "tables/join_shape.h"

#include <string.h>

#define INLINE static inline __attribute__((always_inline))
#ifdef __x86_64__
#define WITH_AVX2 __attribute__((target("avx2")))
#define HAS_AVX2 __builtin_cpu_supports("avx2")
#else
#define WITH_AVX2
#define HAS_AVX2 false
#endif

static void move_to_block(const join_share *share, size_t block) {
    const dcop_join *join = share->shape->join;
    for (int i = 0; i < join->input_count; i++) {
        share->gathered_offsets[i] = block == share->first_block ? SIZE_MAX : share->offsets[i];
        share->offsets[i] = 0;
    }
    for (int axis = share->shape->inner_axes; block > 0; block /= join->sizes[axis++]) {
        size_t position = block % join->sizes[axis];
        for (int i = 0; i < join->input_count; i++) {
            share->offsets[i] += position * join->inputs[i].strides[axis];
        }
    }
}

#define cell uint16_t
#define NAME(function) function##_16
#include "tables/join_kernel.inc"

#define cell uint32_t
#define NAME(function) function##_32
#include "tables/join_kernel.inc"

#define cell uint64_t
#define NAME(function) function##_64
#include "tables/join_kernel.inc"

join_kernel *dcop_join_kernel(int cell_bytes, bool portable) {
    static join_kernel *const kernels[][2] = {
        {portable_16, avx2_16}, {portable_32, avx2_32}, {portable_64, avx2_64}};
    return kernels[cell_bytes / 4][!portable && HAS_AVX2];
}
