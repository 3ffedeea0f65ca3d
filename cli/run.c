#include "base/units.h"
#include "campaign/archive.h"
#include "campaign/enrol.h"
#include "campaign/notes.h"
#include "campaign/toulbar2.h"
#include "frame/answer.h"
#include "frame/campaign.h"
#include "frame/outputs.h"
#include "frame/progress.h"
#include "frame/results.h"

#include <string.h>
#include <sys/stat.h>

static json_t *summary(const dcop_scenario *scenario, const dcop_progress *progress) {
    json_t *answer = json_object();
    put_text(answer, "scenario", scenario->name);
    put_integer(answer, "runs", (int64_t)progress->planned);
    put_integer(answer, "already_stored", (int64_t)(progress->planned - progress->to_run));
    put_integer(answer, "outdated", (int64_t)progress->outdated);
    put_integer(answer, "to_run", (int64_t)(progress->to_run - progress->ran));
    put_integer(answer, "ran", (int64_t)progress->ran);
    put_integer(answer, "failed", (int64_t)progress->failed);
    return answer;
}

static void put_plan(json_t *answer, const dcop_plan *plan) {
    json_t *rows = put_list(answer, "plan");
    json_t *seen = json_object();
    for (const dcop_job *job = plan->jobs.items; job < plan->jobs.items + plan->jobs.count; job++) {
        char key[40];
        snprintf(key, sizeof key, "%s%s", dcop_id_of(job->source->hash).text,
                 dcop_id_of(job->recipe->hash).text);
        json_t *row = json_object_get(seen, key);
        if (!row) {
            row = add_row(rows);
            put(seen, key, json_incref(row));
            put_text(row, "instances", job->source->label.shown);
            put_text(row, "algorithm", job->recipe->algorithm_label.shown);
            put_text(row, "tree", job->recipe->tree_label.shown);
            put_text(row, "network", job->recipe->network_label.shown);
            put_text(row, "settings", job->recipe->run_label.shown);
        }
        put_integer(row, "seeds", json_integer_value(json_object_get(row, "seeds")) + 1);
    }
    json_decref(seen);
}

static bool show_plan(const invocation *call, const dcop_campaign *campaign,
                      const dcop_scenario *scenario, dcop_plan *plan, dcop_error *error) {
    const char *path = flag(call, "db", "");
    struct stat status;
    bool exists = stat(path, &status) == 0 && status.st_size > 0;
    dcop_store store = {.lock = -1};
    dcop_progress progress;
    bool ok = (!exists || open_store(path, DCOP_READ, &store, error)) &&
              dcop_campaign_narrow(campaign, exists ? &store : NULL, plan, &progress, error);
    dcop_store_close(&store);
    if (!ok) {
        return false;
    }
    json_t *answer = summary(scenario, &progress);
    put_plan(answer, plan);
    return print_answer(call, answer, " ran ", error);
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

static void tell_of_large_files(const dcop_plan *plan, dcop_arena *arena) {
    size_t count = 0;
    const char *example = NULL;
    for (size_t i = 0; i < plan->sources.count + plan->recipes.count; i++) {
        const dcop_input *input = i < plan->sources.count
                                      ? plan->sources.items[i]->inputs
                                      : plan->recipes.items[i - plan->sources.count]->inputs;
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
static bool check_files(dcop_campaign campaign, dcop_plan *plan, dcop_error *error) {
    dcop_notebook book = {0};
    progress_bar bar = start_progress_bar("files ");
    campaign.show_progress = draw_progress_bar;
    campaign.context = &bar;
    bool ok = dcop_check_files(&campaign, plan, &book, error);
    clear_progress_bar(&bar);
    tell_notes(&book, &plan->arena);
    return ok;
}

/* A family's notes depend on the seed, so they are known only after the jobs. */
static bool tell_family_notes(dcop_store *store, const dcop_scenario *scenario, dcop_plan *plan,
                              dcop_error *error) {
    dcop_notebook book = {0};
    bool ok = dcop_gather_family_notes(store, scenario->name, plan, &book, error);
    tell_notes(&book, &plan->arena);
    return ok;
}

static bool find_optima(const dcop_campaign *campaign, dcop_store *store, dcop_plan *plan,
                        json_t *answer, dcop_error *error) {
    dcop_progress searches;
    size_t unproved;
    progress_bar *bar = campaign->context;
    *bar = start_progress_bar("optima ");
    bool ok = dcop_campaign_find_optima(campaign, store, plan, &searches, &unproved, error);
    clear_progress_bar(bar);
    if (!ok || *campaign->stop) {
        return ok;
    }
    put_integer(answer, "optima_found", (int64_t)(searches.ran - unproved));
    const char *remedy = searches.failed       ? "--retry-failed with higher limits"
                         : dcop_has_toulbar2() ? "a higher --set optimum-effort"
                                               : "installing toulbar2";
    if (unproved > 0) {
        tell("note",
             dcop_arena_format(&plan->arena,
                               "no optimum was proved for %zu of the problems, so their distances "
                               "are those above the best known; %s may prove more",
                               unproved, remedy));
    }
    return true;
}

/* Gives the answer, or NULL. */
static json_t *run_campaign(dcop_campaign campaign, dcop_store *store,
                            const dcop_scenario *scenario, dcop_plan *plan, dcop_progress *progress,
                            dcop_error *error) {
    if (progress->outdated > 0) {
        tell("note", dcop_arena_format(&plan->arena,
                                       "%zu stored runs are outdated, since a file, a plugin or a "
                                       "model has changed; they are run again",
                                       progress->outdated));
    }
    if (progress->to_run > 0) {
        tell_of_large_files(plan, &plan->arena);
    }
    catch_interruptions();
    progress_bar bar = start_progress_bar("");
    campaign.show_progress = draw_progress_bar;
    campaign.context = &bar;
    bool ok = dcop_campaign_run(&campaign, store, plan, progress, error);
    clear_progress_bar(&bar);

    json_t *answer = summary(scenario, progress);
    if (!ok || !tell_family_notes(store, scenario, plan, error) ||
        (!*campaign.stop && !find_optima(&campaign, store, plan, answer, error)) ||
        !dcop_store_correlations(store, error)) {
        json_decref(answer);
        return NULL;
    }
    return answer;
}

static bool fill_store(const invocation *call, const dcop_campaign *campaign,
                       const dcop_scenario *scenario, dcop_plan *plan, dcop_error *error) {
    dcop_store store;
    dcop_progress progress;
    bool ok = open_for_writing(flag(call, "db", ""), &store, error) &&
              dcop_enrol(&store, scenario, plan, command_line(call, &plan->arena), error) &&
              dcop_complete_notes(campaign, &store, plan, error) &&
              dcop_campaign_narrow(campaign, &store, plan, &progress, error);
    json_t *answer = ok ? run_campaign(*campaign, &store, scenario, plan, &progress, error) : NULL;
    dcop_store_close(&store);
    if (answer && progress.failed) {
        tell("warning", "some runs failed: 'dcopnet query DB failures' says why, and "
                        "--retry-failed runs them again");
    }
    return answer && print_answer(call, answer, *campaign->stop ? "" : " to_run ", error) &&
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
    dcop_plan plan = {0};
    dcop_campaign campaign;
    dcop_surroundings around = {.plugins = call->plugin_files.items,
                                .plugin_count = call->plugin_files.count};
    bool ok = dcop_scenario_read(call->operands.items[0], &call->settings, call->plugins.items,
                                 &scenario, error) &&
              configure_campaign(call, &scenario, &campaign, error) &&
              dcop_plan_make(&scenario, around, &plan, error) &&
              check_plan_outputs(call, &plan, error) && check_files(campaign, &plan, error) &&
              (dry ? show_plan(call, &campaign, &scenario, &plan, error)
                   : fill_store(call, &campaign, &scenario, &plan, error));
    dcop_plan_free(&plan);
    dcop_scenario_free(&scenario);
    return ok;
}

const command run_command = {
    .name = "run",
    .operands = "SCENARIO --db DB",
    .summary = "Run a scenario's missing jobs into a database; the limits are for each job",
    .flags = " db jobs shard dry-run retry-failed plugin set memory-limit time-limit json ",
    .least_operands = 1,
    .most_operands = 1,
    .limits_jobs = true,
    .run = run};
