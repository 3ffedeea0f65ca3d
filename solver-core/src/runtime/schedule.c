/* Each node's processor: takes steps from its inbox, and lets them last their time. */
#include "base/machine.h"
#include "runtime/build.h"
#include "runtime/diary.h"
#include "runtime/failure.h"
#include "runtime/gauge.h"
#include "runtime/news.h"
#include "runtime/post.h"
#include "runtime/publications.h"
#include "runtime/revealed.h"
#include "runtime/standing.h"

#include <assert.h>
#include <math.h>

/* The deadline is looked at every so many steps, and after each long one. */
enum { STEPS_BETWEEN_CLOCK_READS = 256, LONG_STEP_OPERATIONS = 100000 };

static _Noreturn void end_run(dcop_run *run, dcop_ending ending) {
    run->result.ending = ending;
    dcop_run_escape(run);
}

static _Noreturn void end_at_time_budget(dcop_run *run) {
    run->result.runtime = run->spec.clock.time_budget;
    end_run(run, DCOP_AT_BUDGET);
}

static void wake_processor(dcop_run *run, int node, dcop_time at) {
    run->processors[node].busy = true;
    if (at > DCOP_TIME_LIMIT) {
        dcop_error_set(&run->error, DCOP_OUT_OF_TIME, "the simulated time passed 73 years");
        dcop_run_escape(run);
    }
    dcop_post_wake(run, at, PROCESSOR_TOKEN(node));
}

static void deliver(dcop_run *run, const envelope *letter, void *state) {
    const dcop_algorithm *algorithm = run->spec.algorithm;
    process *receiver = &run->processes[letter->to];
    dcop_message message = dcop_envelope_open(letter);
    run->reading = letter;
    if (letter->is_anytime || letter->is_for_builder) {
        run->must_return = false;
        if (letter->is_anytime) {
            run->hear_anytime(&receiver->agent, &message);
        } else {
            dcop_build_step(run, letter);
        }
        run->must_return = algorithm->traits & DCOP_NO_LONGJMP;
    } else {
        dcop_running_callback.name = "message";
        algorithm->message(&receiver->agent, state, &message);
    }
}

/* Any message may be the last that was waiting, also one that the algorithm never sees. */
static void tell_if_drained(dcop_run *run, process *receiver, void *state) {
    const dcop_algorithm *algorithm = run->spec.algorithm;
    if (algorithm->drained && --receiver->waiting == 0 && !has_ended(run) &&
        (!run->knowledge || dcop_news_takes_mail(&receiver->agent)) &&
        (!dcop_build_is_pending(&receiver->agent) || run->spec.builder.runs_beside)) {
        dcop_running_callback.name = "drained";
        algorithm->drained(&receiver->agent, state);
    }
}

/* A link that is never occupied is free again at once, so an algorithm that counts no work there
 * would keep the clock from ever reaching the budget. */
static void refuse_endless_link_calls(dcop_run *run, process *caller) {
    enum { MOST_CALLS_FOR_EACH = 1000 };
    run->link_calls.count = run->link_calls.at == run->now ? run->link_calls.count + 1 : 1;
    run->link_calls.at = run->now;
    if (run->spec.clock.has_time_budget &&
        run->link_calls.count > (int64_t)MOST_CALLS_FOR_EACH * run->spec.process_count) {
        dcop_raise(&caller->agent, DCOP_BAD_INPUT,
                   "link_free is called again and again while no time passes, since nothing "
                   "occupies this link; count its work, or set a timer");
    }
}

/* Does the parts of a step that are the builder's or about costs, and gives the algorithm's. */
static dcop_due find_due(dcop_run *run, process *receiver, const envelope *letter) {
    bool starts = letter->type == ENVELOPE_START;
    if (starts) {
        receiver->phase = dcop_run_phase(run, "main");
    }
    if (run->knowledge) {
        dcop_news_begin_step(&receiver->agent);
    }
    dcop_due due = starts ? DCOP_START : DCOP_DELIVER;
    if (run->build && (starts || (letter->is_for_builder && letter->type == ENVELOPE_TIMER))) {
        due = dcop_build_step(run, letter) ? DCOP_START : DCOP_NOTHING;
    }
    return run->knowledge ? dcop_news_step(&receiver->agent, letter, due == DCOP_START) : due;
}

static void call_algorithm(dcop_run *run, const envelope *letter) {
    const dcop_algorithm *algorithm = run->spec.algorithm;
    process *receiver = &run->processes[letter->to];
    void *state = state_of_process(run, letter->to);
    dcop_due due = find_due(run, receiver, letter);
    if (due == DCOP_START) {
        receiver->phase = dcop_run_phase(run, "main");
    }

    run->must_return = algorithm->traits & DCOP_NO_LONGJMP;
    dcop_running_callback = (dcop_callback){.run = run, .cause = letter};
    if (due == DCOP_DELIVER && letter->type == ENVELOPE_MESSAGE) {
        deliver(run, letter, state);
    } else if (due == DCOP_DELIVER && letter->type == ENVELOPE_TIMER) {
        dcop_running_callback.name = "timer";
        algorithm->timer(&receiver->agent, state, letter->kind);
    } else if (due == DCOP_DELIVER) {
        dcop_running_callback.name = "link_free";
        receiver->awaits_link = false;
        algorithm->link_free(&receiver->agent, state);
        refuse_endless_link_calls(run, receiver);
    } else if (due == DCOP_START) {
        dcop_running_callback.name = "start";
        algorithm->start(&receiver->agent, state);
    } else if (due == DCOP_TELL_CHANGES) {
        dcop_running_callback.name = "changed";
        dcop_news_tell_changes(&receiver->agent, state);
    }
    if (letter->type == ENVELOPE_MESSAGE) {
        tell_if_drained(run, receiver, state);
    }
    dcop_running_callback.name = NULL;
    run->must_return = false;
    run->reading = NULL;

    if (run->enclosures.count > 0 && !has_ended(run)) {
        dcop_error_set(&run->error, DCOP_BAD_INPUT, "%s enclosed a buffer and then sent no message",
                       algorithm->name);
    }
    if (has_ended(run) ||
        ((run->diary || run->knowledge) && !dcop_run_check_knowledge(run, &run->error))) {
        dcop_run_escape(run);
    }
}

static int kind_in_timeline(const envelope *letter) {
    if (letter->is_for_builder) {
        return DCOP_BUILD_MESSAGE;
    }
    if (letter->is_for_courier) {
        return DCOP_COURIER_MESSAGE;
    }
    return letter->is_anytime ? DCOP_ANYTIME_MESSAGE : letter->kind;
}

/* Adds the step that has just been taken to the timeline, with the messages in its outbox. */
static void record_step(dcop_run *run, const processor *own, const envelope *cause,
                        dcop_time compute) {
    dcop_timeline *timeline = &run->result.timeline;
    int number = (int)timeline->steps.count;
    if (cause->transfer >= 0) {
        timeline->transfers.items[cause->transfer].consumer = number;
    }
    dcop_step step = {.process = cause->to,
                      .phase = run->result.phases.items[run->processes[cause->to].phase].name,
                      .compute = compute,
                      .first_send = (int)timeline->transfers.count,
                      .start = run->now};

    bool ok = true;
    for (uint32_t i = own->outbox.first; ok && i; i = envelope_at(run, i)->next) {
        envelope *letter = envelope_at(run, i);
        bool timer = letter->type != ENVELOPE_MESSAGE;
        dcop_time delay = letter->type == ENVELOPE_ALARM
                              ? DCOP_MAX(letter->amount - run->now - compute, 0)
                              : letter->amount;
        letter->transfer = step.first_send + step.send_count++;
        ok = DCOP_PUSH(&timeline->transfers,
                       (dcop_transfer){.producer = number,
                                       .consumer = -1,
                                       .to = letter->to,
                                       .kind = kind_in_timeline(letter),
                                       .bytes = timer ? 0 : letter->amount,
                                       .delay = timer ? delay : 0,
                                       .timer = timer,
                                       .shares_transmission = letter->shares_transmission,
                                       .sent = -1,
                                       .arrived = -1});
    }

    double bytes = (double)(timeline->steps.count * sizeof step +
                            timeline->transfers.count * sizeof(dcop_transfer));
    if (!ok || !DCOP_PUSH(&timeline->steps, step) || timeline->transfers.count > INT32_MAX / 2 ||
        (run->memory.limit > 0 && run->memory.used + bytes > run->memory.limit)) {
        dcop_run_out_of_memory(run);
    }
}

/* A processor's counts rise to those of the message that it takes, as in Lamport's clocks. */
static void catch_up(dcop_run *run, processor *own, const envelope *letter) {
    own->nccc = DCOP_MAX(own->nccc, letter->nccc);
    own->nclo = DCOP_MAX(own->nclo, letter->nclo);
    if (run->network->traits.delays_are_operations) {
        own->nclo = llround((double)run->now / run->spec.clock.operation_ns);
    }
    if (run->spec.clock.has_nclo_budget && own->nclo > run->spec.clock.nclo_budget) {
        end_run(run, DCOP_AT_BUDGET);
    }
    if (++run->steps % STEPS_BETWEEN_CLOCK_READS == 0 ||
        run->spent.operations > LONG_STEP_OPERATIONS) {
        dcop_run_check_deadline(run);
        if (run->spec.clock.failing_agents > 0) {
            dcop_failures_check_livelock(run);
        }
    }
}

/* Runs the next callback, and gives the time that it lasts. */
static dcop_time begin_step(dcop_run *run, int node) {
    processor *own = &run->processors[node];
    uint32_t number = dequeue(run, &own->inbox);
    const envelope *letter = envelope_at(run, number);
    catch_up(run, own, letter);
    own->stepping = letter->to;
    run->spent.operations = run->spent.time = 0;
    run->spent.shown_after = -1;

    process before;
    if (own->will_stop) {
        before = run->processes[letter->to];
    }

    if (times_steps(run)) {
        run->spent.began = read_step_clock(run);
    }
    call_algorithm(run, letter);
    dcop_time time = step_length(run);
    if (dcop_has_stopped(run, own, run->now + time)) {
        dcop_failure_undo_step(run, own, &before, letter->type == ENVELOPE_START);
        time = DCOP_MAX(run->spec.clock.failure_time - run->now, 0);
    }

    if (run->spec.keep_timeline) {
        record_step(run, own, letter, time);
    }
    if (time > 0) {
        run->result.phases.items[run->processes[letter->to].phase].compute[node] += time;
    }
    dcop_envelope_free(run, number);
    return time;
}

static void end_step(dcop_run *run, int node) {
    processor *own = &run->processors[node];
    process *stepped = &run->processes[own->stepping];
    dcop_run_result *result = &run->result;
    if (run->knowledge) {
        dcop_revealed_end_step(&stepped->agent);
    }
    if (run->setup.may_change) {
        dcop_hold_own_answer(&stepped->agent);
    } else if (stepped->changed && (run->diary || run->observer)) {
        if (run->diary) {
            dcop_diary_note_values(&stepped->agent);
        } else {
            dcop_observer_see(run->observer, own->stepping, stepped->held, answer_of(stepped),
                              run->now, own->nclo);
        }
        stepped->changed = false;
        run->last_moving_step = run->steps;
    }
    own->stepping = -1;
    result->runtime = result->last_step_end = run->now;
    result->phases.items[stepped->phase].end = run->now;
    result->nccc = DCOP_MAX(result->nccc, own->nccc);
    result->nclo = DCOP_MAX(result->nclo, own->nclo);
    while (own->outbox.first) {
        dcop_post_outbox(run, node);
        if (own->outbox.first) {
            dcop_publications_post(run, node);
        }
    }
    if (run->network->flush) {
        run->network->flush(run->network);
    }
}

/* Ends the step that the node was taking, and takes more until one lasts some time. */
static void work(dcop_run *run, int node) {
    processor *own = &run->processors[node];
    own->busy = false;
    if (own->stepping >= 0) {
        run->computing_processors--;
        end_step(run, node);
    }
    for (;;) {
        if (dcop_has_stopped(run, own, run->now)) {
            dcop_failure_discard_mail(run, own);
        }
        if (!own->inbox.first) {
            return;
        }
        if (run->publications && dcop_publications_put_off(run, own)) {
            continue;
        }
        if (run->build && dcop_build_puts_off(run, own)) {
            continue;
        }
        if (run->knowledge && dcop_news_puts_off(run, own)) {
            continue;
        }
        dcop_time lasts = begin_step(run, node);
        if (lasts > 0) {
            run->computing_processors++;
            wake_processor(run, node, run->now + lasts);
            return;
        }
        end_step(run, node);
    }
}

/* Every inbox begins with the starts of its node's processes. A node that starts late counts as
 * busy until then, so the messages that come earlier wait behind those starts. */
static void start(dcop_run *run) {
    const dcop_time *start_times = run->network->start_times;
    dcop_run_prefetch_if_large(run);
    if (run->spec.gauge) {
        run->spec.gauge->started = dcop_wall_seconds();
    }
    for (int id = 0; id < run->spec.process_count; id++) {
        if (is_here(run, id)) {
            dcop_post_to_inbox(run, dcop_envelope_new(run, ENVELOPE_START, id, id));
        }
    }
    for (int node = 0; node < run->spec.layout->node_count; node++) {
        if (start_times && run->processors[node].inbox.first) {
            wake_processor(run, node, DCOP_MAX(start_times[node], run->now));
        } else {
            work(run, node);
        }
    }
}

static void receive(dcop_run *run, uint32_t number, dcop_event event) {
    int node = run->spec.owners[envelope_at(run, number)->to];
    bool lost = event == DCOP_LOST;
    run->processors[node].has_heard |= event == DCOP_ARRIVED;
    run->processors[node].has_missed |= lost;
    if (lost || run->restores_order) {
        dcop_post_arrival(run, number, lost);
    } else {
        dcop_post_to_inbox(run, number);
    }
    if (run->processors[node].busy) {
        return;
    }
    if (run->spec.algorithm->drained) {
        /* Lets the other messages of this instant arrive first. */
        wake_processor(run, node, run->now);
    } else {
        work(run, node);
    }
}

/* What happens exactly at the budget still counts. So the run asks to be woken behind it, and ends
 * once a wake-up finds that nothing else has happened. */
static void reach_budget(dcop_run *run) {
    if (run->quiet_at_budget) {
        end_at_time_budget(run);
    }
    run->quiet_at_budget = true;
    if (!run->network->wake(run->network, run->spec.clock.time_budget, BUDGET_TOKEN, &run->error)) {
        dcop_run_escape(run);
    }
}

/* Gives the envelope that is now due in its inbox, or 0. */
static uint32_t hear_of_publication(dcop_run *run, dcop_event event, uint64_t token) {
    if (event == DCOP_WOKEN) {
        dcop_publications_hear_alarm(run, token);
        return 0;
    }
    if (event == DCOP_LEFT) {
        return dcop_publications_hear_leaving(run, token);
    }
    run->result.messages_under_way--;
    return (uint32_t)token;
}

static void handle(dcop_run *run, dcop_event event, uint64_t token) {
    if (token == START_TOKEN) {
        start(run);
        return;
    }
    if (token >= DCOP_TELL_LEAVING) {
        token = hear_of_publication(run, event, token);
    } else if (event == DCOP_WOKEN) {
        run->wakes_pending--;
    } else {
        run->result.messages_under_way--;
    }
    if (token >= PROCESSOR_TOKEN(0)) {
        work(run, (int)(token - PROCESSOR_TOKEN(0)));
    } else if (token) {
        receive(run, (uint32_t)token, event);
    }
}

/* A few long messages would say little of the time that is left. */
void dcop_run_show_time(void *context, dcop_time now) {
    enum { LEAST_MESSAGES_TO_FORECAST = 200 };
    const dcop_run *run = context;
    const dcop_clock *clock = &run->spec.clock;
    const dcop_run_result *result = &run->result;
    int64_t delivered = result->messages - result->messages_under_way - result->lost_messages;
    double share = 0;
    if (run->spec.expected_messages >= LEAST_MESSAGES_TO_FORECAST) {
        share = (double)delivered / (double)run->spec.expected_messages;
    } else if (clock->time_budget > 0) {
        share = (double)now / (double)clock->time_budget;
    } else if (clock->nclo_budget > 0) {
        share = (double)result->nclo / (double)clock->nclo_budget;
    }
    dcop_gauge_set(run->spec.gauge, now, delivered, share);
}

bool dcop_run_listen(void *context, dcop_event event, uint64_t token, dcop_time now) {
    dcop_run *run = context;
    if (has_ended(run)) {
        return false;
    }
    if (setjmp(run->escape)) {
        dcop_running_callback.name = NULL;
        return false;
    }
    if (run->spec.clock.has_time_budget && now > run->spec.clock.time_budget) {
        end_at_time_budget(run);
    }
    assert(now >= run->now);
    run->now = now;
    if (token == BUDGET_TOKEN) {
        reach_budget(run);
        return true;
    }
    run->quiet_at_budget = false;
    handle(run, event, token);
    if (run->spec.gauge) {
        dcop_run_show_time(run, now);
    }

    /* A run that has nothing left to wait for must not wait for its budget. */
    return is_waiting(run);
}
