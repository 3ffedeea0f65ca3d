#include "analysis/report/report.h"
#include "frame/results.h"

#include <string.h>
#include <sys/stat.h>

/* A slip of the tab key must not cost a campaign. A pipe is not read, since that would wait. */
static bool is_database(const char *path) {
    static const char mark[] = "SQLite format 3";
    char start[sizeof mark] = "";
    struct stat status;
    FILE *file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "re") : NULL;
    bool found =
        file && fread(start, sizeof start, 1, file) == 1 && memcmp(start, mark, sizeof mark) == 0;
    if (file) {
        fclose(file);
    }
    return found;
}

static bool report(const invocation *call, dcop_error *error) {
    const char *output = flag(call, "output", NULL);
    if (!output) {
        return dcop_fail(error, DCOP_BAD_USAGE, "report needs -o OUT.html");
    }
    if (is_database(output)) {
        return dcop_fail(error, DCOP_BAD_USAGE, "-o %s would overwrite a database", output);
    }
    dcop_store store;
    dcop_report_request request = {.store = &store, .figures = flag(call, "figures", NULL)};
    bool ok = open_results(call, &store, &request.caveats, error) &&
              dcop_write_file(output, dcop_write_report, &request, error);
    dcop_store_close(&store);
    return ok;
}

const command report_command = {.name = "report",
                                .operands = "DB -o OUT.html",
                                .summary = "Write a database's tables and plots as one HTML page",
                                .flags = " output figures scenario by-agents ",
                                .least_operands = 1,
                                .most_operands = 1,
                                .run = report};
