/* The opening of a report: what was run, what deserves doubt, and what was found. */
#include "formats/yaml.h"
#include "report/page.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { SECTIONS, CONTENTS, FINDINGS, DOUBTS, PARTS };
enum { NAME, COMMAND, YAML }; /* the columns of the scenarios */

typedef struct {
    FILE *stream;
    char *text;
    size_t size;
} part;

static void write_title(FILE *out, const dcop_sheet *scenarios) {
    for (size_t row = 0; row < dcop_sheet_rows(scenarios); row++) {
        fputs(row ? ", " : "", out);
        dcop_write_text(out, dcop_sheet_at(scenarios, row, NAME).text, DCOP_AS_HTML);
    }
    fputs(dcop_sheet_rows(scenarios) ? ": a dcopnet report" : "A dcopnet report", out);
}

static void write_descriptions(FILE *out, const dcop_sheet *scenarios) {
    for (size_t row = 0; row < dcop_sheet_rows(scenarios); row++) {
        dcop_arena arena = {0};
        dcop_error ignored;
        const dcop_yaml *root =
            dcop_yaml_parse("", dcop_sheet_at(scenarios, row, YAML).text, &arena, &ignored);
        const dcop_yaml *description = root ? dcop_yaml_get(root, "description") : NULL;
        if (description && description->text) {
            fputs("<p>", out);
            dcop_write_text(out, description->text, DCOP_AS_HTML);
            fputs("</p>\n", out);
        }
        dcop_arena_free(&arena);
    }
}

static void write_scope(FILE *out, const dcop_sheet *scope) {
    fputs("<h3>What was run</h3>\n<dl>\n", out);
    for (size_t row = 0; row < dcop_sheet_rows(scope); row++) {
        fprintf(out, "<dt>%s<dd>", dcop_sheet_at(scope, row, 0).text);
        dcop_write_text(out, dcop_sheet_at(scope, row, 1).text, DCOP_AS_HTML);
        fputc('\n', out);
    }
    fputs("</dl>\n", out);
}

static void list_caveat(FILE *list, const char *caveat) {
    if (caveat) {
        fputs("<li>", list);
        dcop_write_text(list, caveat, DCOP_AS_HTML);
        fputs(".\n", list);
    }
}

static void list_doubts(dcop_page *page, FILE *list) {
    const dcop_caveats *caveats = &page->report->caveats;
    for (size_t i = 0; i < DCOP_COUNT(caveats->notes); i++) {
        list_caveat(list, caveats->notes[i]);
    }
    list_caveat(list, caveats->versions);
    dcop_page_list(page, list, dcop_report_text("doubts"), NULL);
}

static void write_page(FILE *out, const part *parts, const dcop_sheet *scenarios,
                       const dcop_sheet *scope) {
    fputs(dcop_report_text("head"), out);
    fputs("<title>", out);
    write_title(out, scenarios);
    fputs("</title>\n</head>\n<body>\n<h1>", out);
    write_title(out, scenarios);
    fputs("</h1>\n", out);
    write_descriptions(out, scenarios);
    write_scope(out, scope);

    if (parts[FINDINGS].size > 0) {
        fprintf(out, "<h3>What was found</h3>\n<ul>\n%s</ul>\n", parts[FINDINGS].text);
    }
    if (parts[DOUBTS].size > 0) {
        fprintf(out, "<div class=doubts><h3>Warnings</h3>\n<ul>\n%s</ul></div>\n",
                parts[DOUBTS].text);
    }
    if (parts[CONTENTS].size > 0) {
        fprintf(out, "<h3>Contents</h3>\n<nav>\n%s</nav>\n", parts[CONTENTS].text);
    } else {
        fputs("<p>The database has no runs.</p>\n", out);
    }
    fprintf(out, "%s</body>\n</html>\n", parts[SECTIONS].text);
}

bool dcop_write_report(FILE *out, const void *what, dcop_error *error) {
    const dcop_report_request *report = what;
    if (report->figures && mkdir(report->figures, 0777) != 0 && errno != EEXIST) {
        return dcop_fail(error, DCOP_SYSTEM_FAULT, "cannot make the folder %s: %s", report->figures,
                         strerror(errno));
    }
    dcop_sheet scenarios = {0};
    dcop_sheet scope = {0};
    bool ok = dcop_freeze_selection(report->store, error) &&
              dcop_store_ask(report->store,
                             "SELECT name, command, yaml FROM scenarios WHERE name IN "
                             "(SELECT scenario FROM scenario_runs"
                             " WHERE timing_id IN (SELECT run FROM judged_runs)) ORDER BY name",
                             NULL, &scenarios, error) &&
              dcop_store_ask(report->store, dcop_report_text("scope"), NULL, &scope, error);

    part parts[PARTS] = {{0}};
    for (part *it = parts; ok && it < parts + PARTS; it++) {
        it->stream = open_memstream(&it->text, &it->size);
        ok = it->stream || dcop_fail_memory(error);
    }
    if (ok) {
        dcop_page page = {.out = parts[SECTIONS].stream,
                          .contents = parts[CONTENTS].stream,
                          .findings = parts[FINDINGS].stream,
                          .report = report,
                          .error = error};
        list_doubts(&page, parts[DOUBTS].stream);
        dcop_write_sections(&page, &scenarios);
        ok = !page.failed;
    }
    for (part *it = parts; it < parts + PARTS && it->stream; it++) {
        ok = (fclose(it->stream) == 0 || dcop_fail_memory(error)) && ok;
    }

    if (ok) {
        write_page(out, parts, &scenarios, &scope);
    }
    for (part *it = parts; it < parts + PARTS; it++) {
        free(it->text);
    }
    dcop_sheet_free(&scenarios);
    dcop_sheet_free(&scope);
    return ok;
}
