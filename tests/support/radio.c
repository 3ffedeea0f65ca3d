#include "radio.h"

#include "check.h"

#include "base/settings.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

void line_up(radio_field *field, int count, double spacing_m) {
    for (int node = 0; node < count; node++) {
        field->points[node] = (dcop_point){node * spacing_m, 0};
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
    dcop_time now;
    int ended;
    dcop_error *error;
} script;

static bool hear(void *context, dcop_event event, uint64_t token, dcop_time now) {
    script *self = context;
    transfer *it = &self->transfers[token];
    CHECK(now >= self->now && it->end_ms < 0);
    self->now = now;
    if (event == DCOP_WOKEN) {
        CHECK_EQUAL(now, llround(it->start_ms * 1e6));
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
        } else if (!network->wake(network, llround(it->start_ms * 1e6), i, self->error)) {
            return false;
        }
    }
    return !together || network->broadcast(network, self->transfers->from, count, to,
                                           self->transfers->bytes, tokens, self->error);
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

static double metric(const dcop_network *network, const char *name) {
    for (int i = 0; i < network->metric_count; i++) {
        if (strcmp(network->metrics[i].name, name) == 0) {
            return network->metrics[i].value;
        }
    }
    return NAN;
}

bool try_radio(radio_trial *trial, transfer *transfers, int count, dcop_error *error) {
    *error = (dcop_error){0};
    dcop_settings settings = {0};
    script self = {.transfers = transfers, .error = error};
    if (resolve(trial, &settings, error)) {
        self.network = trial->kind->open(trial->layout, &settings, trial->seed, error);
    }
    dcop_network *network = self.network;
    if (network) {
        network->listener = hear;
        network->context = &self;
        if (start(&self, count, trial->together) && network->run(network, error) && !error->fault) {
            CHECK_EQUAL(self.ended, count);
            trial->end_ms = (double)self.now / 1e6;
            trial->frames = metric(network, "frames");
            trial->retransmissions = metric(network, "retransmissions");
            trial->drops = metric(network, "drops");
            trial->skipped_ms = metric(network, "skipped_ms");
            trial->stalled_ms = metric(network, "stalled_ms");
            snprintf(trial->warning, sizeof trial->warning, "%s",
                     network->warning ? network->warning : "");
        }
        network->close(network);
    }
    dcop_settings_free(&settings);
    return !error->fault;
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
