#include "check.h"
#include "texts.h"

#include "base/vector.h"
#include "formats/misread.h"

#define PYDCOP(values, cost, rest)                                                                 \
    "objective: min\ndomains: {d: {values: [" values "]}}\nvariables: {x: {domain: d}}\n"          \
    "constraints:\n  c:\n    type: extensional\n    variables: x\n    default: 0\n    values:\n"   \
    "      " cost ": 1\n" rest

TEST(only_misread_files_lose_their_keys) {
    const char *const misread[] = {PYDCOP("1, 0x10", "5", ""), PYDCOP("1, 1_000", "5", ""),
                                   PYDCOP("1, 8:30", "5", ""), PYDCOP("1, 2", "010", "")};
    const char *const sound[] = {PYDCOP("1, 007, 09", "5", ""), PYDCOP("1, '0x10'", "5", ""),
                                 PYDCOP("1, v1_2", "5", "agents: {1_2: {capacity: 1_000}} # 010\n"),
                                 "p edge 010 0\n"};
    for (size_t i = 0; i < DCOP_COUNT(misread); i++) {
        test_case("%s\n%s", misread[i], sound[i]);
        CHECK(dcop_was_misread(scratch_file("problem", misread[i])));
        CHECK(!dcop_was_misread(scratch_file("problem", sound[i])));
    }
}
