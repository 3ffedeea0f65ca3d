#include "frame/results.h"
#include "report/page.h"

static bool report(const invocation *call, dcop_error *error) {
    const char *output = flag(call, "output", NULL);
    if (!output) {
        return dcop_fail(error, DCOP_BAD_USAGE, "report needs -o OUT.html");
    }
    dcop_store store;
    dcop_report_request request = {.store = &store,
                                   .figures = flag(call, "figures", NULL),
                                   .relative = flag(call, "relative", NULL)};
    bool ok = open_results(call, flag(call, "at", NULL), &store, &request.caveats, error) &&
              dcop_write_file(output, dcop_write_report, &request, error);
    dcop_store_close(&store);
    return ok;
}

const command report_command = {.name = "report",
                                .operands = "DB -o OUT.html",
                                .summary = "Write a database's tables and plots as one HTML page",
                                .flags = " output figures relative scenario where by-agents at ",
                                .operand_count = {1, 1},
                                .run = report};
