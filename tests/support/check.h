/* Tests on CUnit. Each file in unit/ is a suite, and each TEST in it registers itself.
 * `unit-tests [SUITE [TEST]]` runs them. A failed check ends its test. */
#pragma once

#include "dcop/error.h"

#include <stdint.h>

#define TEST(name)                                                                                 \
    static void name(void);                                                                        \
    __attribute__((constructor)) static void register_##name(void) {                               \
        register_test(__FILE__, #name, name);                                                      \
    }                                                                                              \
    static void name(void)

/* A test of `fast` or `full`, which a build without their channel skips. */
#define ACCELERATED_TEST(name)                                                                     \
    static void name##_body(void);                                                                 \
    TEST(name) {                                                                                   \
        if (has_accelerated_channel()) {                                                           \
            name##_body();                                                                         \
        }                                                                                          \
    }                                                                                              \
    static void name##_body(void)

#define CHECK_THAT(condition, ...)                                                                 \
    ((condition) ? pass_check() : fail_check(__FILE__, __LINE__, __VA_ARGS__))
#define CHECK(condition) CHECK_THAT(condition, "%s", #condition)
/* For a call that takes `&error`: shows the error's message if the call fails. */
#define CHECK_OK(call) CHECK_THAT(call, "%s: %s", #call, error.message)
#define CHECK_EQUAL(got, wanted)                                                                   \
    check_equal(__FILE__, __LINE__, #got, (int64_t)(got), (int64_t)(wanted))
#define CHECK_NEAR(got, wanted, slack) check_near(__FILE__, __LINE__, #got, got, wanted, slack)
#define CHECK_TEXT(got, wanted) check_text(__FILE__, __LINE__, got, wanted, true)
#define CHECK_CONTAINS(got, part) check_text(__FILE__, __LINE__, got, part, false)

/* Names the case (a seed, a file) in the message of any check that fails after it. */
void test_case(const char *format, ...) DCOP_PRINTF(1, 2);

/* These paths are valid until the program ends. */
const char *source_path(const char *relative);
/* A path in the shared folder. Where that is absent, it prints "skipped" and gives NULL. */
const char *shared_path(const char *relative);
/* Where the build has none, it prints "skipped" and is false. */
bool has_accelerated_channel(void);
/* A path in a folder that is removed at the end. The file gets `content`, unless that is NULL. */
const char *scratch_file(const char *name, const char *content);

void register_test(const char *file, const char *name, void (*test)(void));
void pass_check(void);
_Noreturn void fail_check(const char *file, int line, const char *format, ...) DCOP_PRINTF(3, 4);
void check_equal(const char *file, int line, const char *what, int64_t got, int64_t wanted);
void check_near(const char *file, int line, const char *what, double got, double wanted,
                double slack);
void check_text(const char *file, int line, const char *got, const char *wanted, bool whole);
