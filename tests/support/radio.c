#include "radio.h"

#include "check.h"

#include "base/settings.h"
#include "base/vector.h"
#include "network/stall.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

void line_up(radio_field *field, int count, double spacing_m) {
    for (int node = 0; node < count; node++) {
        field->points[node] = (dcop_point){node * spacing_m, 0, 0};
        snprintf(field->texts[node], sizeof field->texts[node], "n%d", node);
        field->names[node] = field->texts[node];
    }
    field->layout = (dcop_layout){.agent_count = count,
                                  .node_count = count,
                                  .names = field->names,
                                  .positions = field->points};
}

typedef struct {
    dcop_network *network;
    transfer *transfers;
    dcop_time now, shown;
    int sent, ended;
    dcop_stall stall;
    bool broadcasts;
    dcop_error *error;
} script;

static bool hear(void *context, dcop_event event, uint64_t token, dcop_time now) {
    script *self = context;
    transfer *it = &self->transfers[token];
    CHECK(now >= self->now && it->end_ms < 0);
    self->now = now;
    if (event == DCOP_WOKEN) {
        CHECK_EQUAL(now, llround(it->start_ms * 1e6));
        self->sent++;
        if (self->broadcasts && self->network->broadcast) {
            return self->network->broadcast(self->network, it->from, 1, &it->to, it->bytes, &token,
                                            self->error);
        }
        return self->network->send(self->network, it->from, it->to, it->bytes, token, self->error);
    }
    it->end_ms = (double)now / 1e6;
    it->lost = event == DCOP_LOST;
    self->ended++;
    return true;
}

static bool start(script *self, int count, bool together) {
    dcop_network *network = self->network;
    int to[MOST_RADIOS];
    uint64_t tokens[MOST_RADIOS];
    for (int i = 0; i < count; i++) {
        transfer *it = &self->transfers[i];
        it->end_ms = -1;
        if (together) {
            to[i] = it->to;
            tokens[i] = i;
            self->sent++;
        } else if (!network->wake(network, llround(it->start_ms * 1e6), i, self->error)) {
            return false;
        }
    }
    return !together || network->broadcast(network, self->transfers->from, count, to,
                                           self->transfers->bytes, tokens, self->error);
}

static void show_time(void *context, dcop_time now) {
    script *self = context;
    self->shown = now;
}

static void hear_silence(void *context, dcop_time length, dcop_wait cause) {
    script *self = context;
    CHECK(length >= 0);
    dcop_stall_add(&self->stall, self->sent > self->ended ? length : 0, cause);
}

static void keep_warnings(radio_trial *trial, const script *self) {
    dcop_arena arena = {0};
    const char *stall =
        dcop_stall_warning(&self->stall, self->now, self->network->report.remedies, &arena);
    const char *other = self->network->report.warning;
    snprintf(trial->warning, sizeof trial->warning, "%s%s", stall ? stall : "", other ? other : "");
    dcop_arena_free(&arena);
}

static bool resolve(const radio_trial *trial, dcop_settings *resolved, dcop_error *error) {
    dcop_settings given = {0};
    char text[400], *rest;
    snprintf(text, sizeof text, "%s", trial->settings ? trial->settings : "");
    bool ok = true;
    for (char *pair = strtok_r(text, " ", &rest); ok && pair; pair = strtok_r(NULL, " ", &rest)) {
        ok = dcop_settings_parse(&given, pair, error);
    }
    ok = ok && dcop_settings_check(&given, &trial->kind->options, 1, error) &&
         dcop_settings_resolve(trial->kind->options, &given, resolved, error);
    dcop_settings_free(&given);
    return ok;
}

double trial_metric(const radio_trial *trial, const char *name) {
    for (size_t i = 0; i < DCOP_COUNT(trial->metrics); i++) {
        if (strcmp(trial->metrics[i].name, name) == 0) {
            return trial->metrics[i].value;
        }
    }
    return NAN;
}

static void keep_metrics(radio_trial *trial, const dcop_network *network) {
    CHECK(network->report.metric_count <= (int)DCOP_COUNT(trial->metrics));
    for (int i = 0; i < network->report.metric_count; i++) {
        snprintf(trial->metrics[i].name, sizeof trial->metrics[i].name, "%s",
                 network->report.metrics[i].name);
        trial->metrics[i].value = network->report.metrics[i].value;
    }
}

bool try_radio(radio_trial *trial, transfer *transfers, int count, dcop_error *error) {
    *error = (dcop_error){0};
    dcop_settings settings = {0};
    script self = {.transfers = transfers, .broadcasts = trial->broadcasts, .error = error};
    if (resolve(trial, &settings, error)) {
        self.network = trial->kind->open(trial->layout, &settings, trial->seed, 0, error);
    }
    dcop_network *network = self.network;
    if (network) {
        network->given.listener = hear;
        network->given.show_time = show_time;
        network->given.hear_silence = hear_silence;
        network->given.context = network->given.watcher = &self;
        network->given.moves = trial->moves;
        if (start(&self, count, trial->together) && network->run(network, error) && !error->fault) {
            CHECK_EQUAL(self.ended, count);
            trial->end_ms = (double)self.now / 1e6;
            trial->shown_ms = (double)self.shown / 1e6;
            keep_metrics(trial, network);
            trial->frames = trial_metric(trial, "frames");
            trial->retransmissions = trial_metric(trial, "retransmissions");
            trial->drops = trial_metric(trial, "drops");
            trial->skipped_ms = trial_metric(trial, "skipped_ms");
            trial->stalled_ms = (double)self.stall.total / 1e6;
            keep_warnings(trial, &self);
        }
        network->close(network);
    }
    dcop_settings_free(&settings);
    return !error->fault;
}

radio_trial run_radio(const dcop_network_kind *kind, const radio_field *field, const char *settings,
                      uint64_t seed, transfer *transfers, int count) {
    dcop_error error;
    radio_trial trial = {
        .kind = kind, .layout = &field->layout, .settings = settings, .seed = seed};
    CHECK_OK(try_radio(&trial, transfers, count, &error));
    return trial;
}

radio_trial run_ns3(const radio_field *field, const char *settings, uint64_t seed,
                    transfer *transfers, int count) {
    return run_radio(&dcop_ns3_network, field, settings, seed, transfers, count);
}

double line_transfer_ms(const dcop_network_kind *kind, const char *settings, int hops,
                        int64_t bytes) {
    enum { SEEDS = 5 };
    radio_field field;
    line_up(&field, hops + 1, 200);
    double sum = 0;
    for (int seed = 0; seed < SEEDS; seed++) {
        dcop_error error;
        radio_trial trial = {
            .kind = kind, .layout = &field.layout, .settings = settings, .seed = seed};
        CHECK_OK(try_radio(&trial, &(transfer){.to = hops, .bytes = bytes}, 1, &error));
        sum += trial.end_ms;
    }
    return sum / SEEDS;
}
