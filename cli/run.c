#include "base/units.h"
#include "campaign/archive.h"
#include "campaign/ledger.h"
#include "campaign/notes.h"
#include "campaign/toulbar2.h"
#include "frame/campaign.h"
#include "frame/outputs.h"
#include "frame/reply.h"
#include "frame/results.h"

#include <string.h>
#include <sys/stat.h>

static json_t *summary(const dcop_scenario *scenario, const dcop_progress *progress) {
    json_t *reply = json_object();
    put_text(reply, "scenario", scenario->name);
    put_integer(reply, "runs", (int64_t)progress->total);
    put_integer(reply, "already_stored", (int64_t)(progress->total - progress->to_run));
    put_integer(reply, "outdated", (int64_t)progress->outdated);
    put_integer(reply, "to_run", (int64_t)(progress->to_run - progress->ran));
    put_integer(reply, "ran", (int64_t)progress->ran);
    put_integer(reply, "failed", (int64_t)progress->failed);
    return reply;
}

static void put_jobs(json_t *reply, const dcop_job_list *list) {
    json_t *rows = put_list(reply, "plan");
    json_t *seen = json_object();
    for (const dcop_job *job = list->jobs.items; job < list->jobs.items + list->jobs.count; job++) {
        char key[40];
        snprintf(key, sizeof key, "%s%s", dcop_id_of(job->source->hash).text,
                 dcop_id_of(job->keyed->hash).text);
        json_t *row = json_object_get(seen, key);
        if (!row) {
            row = add_row(rows);
            put(seen, key, json_incref(row));
            put_text(row, "instances", dcop_name_shown(job->source->label));
            put_text(row, "algorithm", dcop_name_shown(job->keyed->labels[DCOP_ALGORITHM_LABEL]));
            put_text(row, "tree", dcop_name_shown(job->keyed->labels[DCOP_TREE_LABEL]));
            put_text(row, "network", dcop_name_shown(job->keyed->labels[DCOP_NETWORK_LABEL]));
            put_text(row, "settings", dcop_name_shown(job->keyed->labels[DCOP_RUN_LABEL]));
        }
        put_integer(row, "seeds", json_integer_value(json_object_get(row, "seeds")) + 1);
    }
    json_decref(seen);
}

static bool show_jobs(const invocation *call, const dcop_campaign *campaign,
                      const dcop_scenario *scenario, dcop_job_list *list, dcop_error *error) {
    const char *path = flag(call, "db", "");
    struct stat status;
    bool exists = stat(path, &status) == 0 && status.st_size > 0;
    dcop_store store = {.lock = -1};
    dcop_progress progress;
    bool ok = (!exists || open_store(path, DCOP_READ, &store, error)) &&
              dcop_campaign_narrow(campaign, exists ? &store : NULL, list, &progress, error);
    dcop_store_close(&store);
    if (!ok) {
        return false;
    }
    json_t *reply = summary(scenario, &progress);
    put_jobs(reply, list);
    return print_reply(call, reply, " ran ", error);
}

/* Without what differs from shard to shard. */
static const char *command_line(const invocation *call, dcop_arena *arena) {
    const char *line =
        dcop_join_texts(arena, "dcopnet run", " ", dcop_shell_word(arena, call->operands.items[0]));
    for (size_t i = 0; i < call->settings.count; i++) {
        const char *pair =
            dcop_join_texts(arena, call->settings.items[i].key, "=", call->settings.items[i].text);
        line = dcop_join_texts(arena, line, " --set ", dcop_shell_word(arena, pair));
    }
    for (size_t i = 0; i < call->plugin_files.count; i++) {
        line = dcop_join_texts(arena, line, " --plugin ",
                               dcop_shell_word(arena, call->plugin_files.items[i].path));
    }
    const char *const limits[] = {"--memory-limit", "--time-limit"};
    for (size_t i = 0; i < DCOP_COUNT(limits); i++) {
        const char *limit = flag(call, limits[i] + strlen("--"), NULL);
        if (limit) {
            line = dcop_join_texts(arena, dcop_join_texts(arena, line, " ", limits[i]), " ",
                                   dcop_shell_word(arena, limit));
        }
    }
    return dcop_join_texts(arena, line, " ", "--db results.db");
}

static void tell_of_large_files(const dcop_job_list *list, dcop_arena *arena) {
    size_t count = 0;
    const char *example = NULL;
    for (size_t i = 0; i < list->sources.count + list->methods.count; i++) {
        const dcop_input *input = i < list->sources.count
                                      ? list->sources.items[i]->inputs
                                      : list->methods.items[i - list->sources.count]->inputs;
        for (struct stat status; input; input = input->next) {
            if (stat(input->path, &status) == 0 && status.st_size > DCOP_LARGEST_KEPT_FILE) {
                example = example ? example : input->path;
                count += strcmp(example, input->path) != 0;
            }
        }
    }
    if (example) {
        tell("note", dcop_arena_format(arena,
                                       "the database keeps no copy of a file over %s, so "
                                       "'reproduce' needs %s%s where it is",
                                       dcop_size_label(DCOP_LARGEST_KEPT_FILE).text, example,
                                       count ? ", and each other such file," : ""));
    }
}

static void tell_notes(dcop_notebook *book, dcop_arena *arena) {
    for (size_t i = 0; i < book->notes.count; i++) {
        tell("note", dcop_note_sentence(&book->notes.items[i], arena));
    }
    dcop_notebook_free(book);
}

/* A file's notes come before the jobs, while there is time to act on them. */
static bool check_files(dcop_campaign campaign, dcop_job_list *list, dcop_error *error) {
    dcop_notebook book = {0};
    progress_bar bar = start_progress_bar("files ");
    campaign.show_progress = draw_progress_bar;
    campaign.context = &bar;
    bool ok = dcop_check_files(&campaign, list, &book, error);
    clear_progress_bar(&bar);
    tell_notes(&book, &list->arena);
    return ok;
}

/* A family's notes depend on the seed, so they are known only after the jobs. */
static bool tell_family_notes(dcop_store *store, const dcop_scenario *scenario, dcop_job_list *list,
                              dcop_error *error) {
    dcop_notebook book = {0};
    bool ok = dcop_gather_family_notes(store, scenario->name, list, &book, error);
    tell_notes(&book, &list->arena);
    return ok;
}

static bool find_optima(const dcop_campaign *campaign, dcop_store *store, dcop_job_list *list,
                        json_t *reply, dcop_error *error) {
    dcop_progress searches;
    size_t unproved;
    progress_bar *bar = campaign->context;
    *bar = start_progress_bar("optima ");
    bool ok = dcop_campaign_find_optima(campaign, store, list, &searches, &unproved, error);
    clear_progress_bar(bar);
    if (!ok || *campaign->stop) {
        return ok;
    }
    put_integer(reply, "optima_found", (int64_t)(searches.ran - unproved));
    const char *remedy = searches.failed       ? "--retry-failed with higher limits"
                         : dcop_has_toulbar2() ? "a higher --set optimum-effort"
                                               : "installing toulbar2";
    if (unproved > 0) {
        tell("note",
             dcop_arena_format(&list->arena,
                               "no optimum was proved for %zu of the problems, so their distances "
                               "are those above the best known; %s may prove more",
                               unproved, remedy));
    }
    return true;
}

/* Gives the command's reply, or NULL after failing. */
static json_t *run_campaign(dcop_campaign campaign, dcop_store *store,
                            const dcop_scenario *scenario, dcop_job_list *list,
                            dcop_progress *progress, dcop_error *error) {
    if (progress->outdated > 0) {
        tell("note", dcop_arena_format(&list->arena,
                                       "%zu stored runs are outdated, since a file, a plugin or a "
                                       "model has changed; they are run again",
                                       progress->outdated));
    }
    if (progress->to_run > 0) {
        tell_of_large_files(list, &list->arena);
    }
    catch_interruptions();
    progress_bar bar = start_progress_bar("");
    campaign.show_progress = draw_progress_bar;
    campaign.context = &bar;
    bool ok = dcop_campaign_run(&campaign, store, list, progress, error);
    clear_progress_bar(&bar);

    json_t *reply = summary(scenario, progress);
    if (!ok || !tell_family_notes(store, scenario, list, error) ||
        (!*campaign.stop && !find_optima(&campaign, store, list, reply, error)) ||
        !dcop_store_correlations(store, error)) {
        json_decref(reply);
        return NULL;
    }
    return reply;
}

static bool fill_store(const invocation *call, const dcop_campaign *campaign,
                       const dcop_scenario *scenario, dcop_job_list *list, dcop_error *error) {
    dcop_store store;
    dcop_progress progress;
    bool ok = open_for_writing(flag(call, "db", ""), &store, error) &&
              dcop_enrol(&store, scenario, list, command_line(call, &list->arena), error) &&
              dcop_complete_notes(campaign, &store, list, error) &&
              dcop_campaign_narrow(campaign, &store, list, &progress, error);
    json_t *reply = ok ? run_campaign(*campaign, &store, scenario, list, &progress, error) : NULL;
    dcop_store_close(&store);
    if (reply && progress.failed) {
        tell("warning", "some runs failed: 'dcopnet query DB failures' says why, and "
                        "--retry-failed runs them again");
    }
    return reply && print_reply(call, reply, *campaign->stop ? "" : " to_run ", error) &&
           (!*campaign->stop || dcop_fail(error, DCOP_SYSTEM_FAULT,
                                          "interrupted; the finished runs are stored, and the same "
                                          "command goes on from here"));
}

static bool run(const invocation *call, dcop_error *error) {
    bool dry = flag(call, "dry-run", NULL);
    if (!dry && !flag(call, "db", NULL)) {
        return dcop_fail(error, DCOP_BAD_USAGE, "run needs --db DB, the database to fill");
    }
    dcop_scenario scenario;
    dcop_job_list list = {0};
    dcop_campaign campaign;
    dcop_surroundings around = {.plugins = call->plugin_files.items,
                                .plugin_count = call->plugin_files.count};
    bool ok = dcop_scenario_read(call->operands.items[0], &call->settings, call->plugins.items,
                                 &scenario, error) &&
              configure_campaign(call, &scenario, &campaign, error) &&
              dcop_job_list_make(&scenario, around, &list, error) &&
              check_job_outputs(call, &list, error) && check_files(campaign, &list, error) &&
              (dry ? show_jobs(call, &campaign, &scenario, &list, error)
                   : fill_store(call, &campaign, &scenario, &list, error));
    dcop_job_list_free(&list);
    dcop_scenario_free(&scenario);
    return ok;
}

const command run_command = {
    .name = "run",
    .operands = "SCENARIO --db DB",
    .summary = "Run a scenario's missing jobs into a database; the limits are for each job",
    .flags = " db jobs shard dry-run retry-failed plugin set memory-limit time-limit json ",
    .operand_count = {1, 1},
    .limits_jobs = true,
    .run = run};
