/* A trace's steps and footer. */
#include "formats/text.h"
#include "traces/reader.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#define MOST_BYTES (INT64_C(1) << 62)

static void read_send(trace_reader *reader, json_t *send, const dcop_step *step) {
    dcop_timeline *timeline = &reader->trace->timeline;
    dcop_transfer transfer = {.producer = (int)timeline->steps.count,
                              .consumer = -1,
                              .to = step->process,
                              .timer = json_object_get(send, "timer_ns"),
                              .sent = -1,
                              .arrived = -1};
    if (transfer.timer) {
        dcop_trace_object(reader, send, "a timer", " id timer_ns ");
        transfer.delay = dcop_trace_integer(reader, send, "timer_ns", DCOP_TIME_LIMIT, 0);
    } else {
        dcop_trace_object(reader, send, "a send", " id to bytes same_transmission ");
        transfer.to = (int)dcop_trace_integer(reader, send, "to", reader->trace->process_count - 1,
                                              TRACE_REQUIRED);
        transfer.bytes = dcop_trace_integer(reader, send, "bytes", MOST_BYTES, TRACE_REQUIRED);
        transfer.shares_transmission = dcop_trace_flag(reader, send, "same_transmission");
    }
    if (transfer.shares_transmission) {
        const dcop_transfer *previous =
            step->send_count ? &timeline->transfers.items[timeline->transfers.count - 1] : NULL;
        if (!previous || previous->timer || previous->bytes != transfer.bytes) {
            dcop_trace_fault(reader, "same_transmission needs a send of the same size before it");
        }
    }

    int64_t id = dcop_trace_integer(reader, send, "id", INT64_MAX, TRACE_REQUIRED);
    int64_t *place = dcop_map_entry(&reader->transfers, (uint64_t)id);
    if (!dcop_trace_has_memory(reader, place && DCOP_PUSH(&timeline->transfers, transfer)) ||
        !place) {
        return;
    }
    if (*place) {
        dcop_trace_fault(reader, "message %" PRId64 " is sent twice", id);
    }
    *place = (int64_t)timeline->transfers.count;
}

static void read_step(trace_reader *reader, json_t *record) {
    dcop_trace *trace = reader->trace;
    dcop_trace_object(reader, record, "a step", " process phase needs compute_ns sends ");
    const char *phase = dcop_trace_text(reader, record, "phase", "main");
    if (!reader->last_phase || strcmp(reader->last_phase, phase) != 0) {
        reader->last_phase = dcop_arena_text(&trace->arena, phase);
    }
    dcop_step step = {.phase = reader->last_phase,
                      .first_send = (int)trace->timeline.transfers.count};
    step.process = (int)dcop_trace_integer(reader, record, "process", trace->process_count - 1,
                                           TRACE_REQUIRED);
    step.compute = dcop_trace_integer(reader, record, "compute_ns", DCOP_TIME_LIMIT, 0);

    const json_t *needs = dcop_trace_list(reader, record, "needs");
    for (size_t i = 0; i < json_array_size(needs); i++) {
        trace_need need = {
            dcop_trace_whole(reader, json_array_get(needs, i), "each of needs", INT64_MAX),
            (int)trace->timeline.steps.count, reader->line};
        dcop_trace_has_memory(reader, DCOP_PUSH(&reader->needs, need));
    }

    const json_t *sends = dcop_trace_list(reader, record, "sends");
    for (; !reader->failed && (size_t)step.send_count < json_array_size(sends); step.send_count++) {
        read_send(reader, json_array_get(sends, step.send_count), &step);
    }
    dcop_trace_has_memory(reader, step.phase && DCOP_PUSH(&trace->timeline.steps, step));
}

static void read_footer(trace_reader *reader, json_t *footer) {
    dcop_trace_object(reader, footer, "the footer", " end steps ");
    int64_t steps = dcop_trace_integer(reader, footer, "steps", INT64_MAX, TRACE_REQUIRED);
    if ((size_t)steps != reader->trace->timeline.steps.count) {
        dcop_trace_fault(reader, "the footer counts %" PRId64 " steps, but there are %zu", steps,
                         reader->trace->timeline.steps.count);
    }
}

/* Connects each need with its message. That waits for the end, since a step may come before the one
 * that it needs. */
static void match_needs(trace_reader *reader) {
    dcop_timeline *timeline = &reader->trace->timeline;
    for (size_t i = 0; !reader->failed && i < reader->needs.count; i++) {
        trace_need need = reader->needs.items[i];
        const int64_t *place = dcop_map_find(&reader->transfers, (uint64_t)need.id);
        dcop_transfer *transfer = place ? &timeline->transfers.items[*place - 1] : NULL;
        reader->line = need.line;
        if (!transfer) {
            dcop_trace_fault(reader, "the step needs message %" PRId64 ", which no step sends",
                             need.id);
        } else if (transfer->to != timeline->steps.items[need.step].process) {
            dcop_trace_fault(reader, "the step needs message %" PRId64 ", which goes to process %d",
                             need.id, transfer->to);
        } else if (transfer->consumer >= 0) {
            dcop_trace_fault(reader, "message %" PRId64 " is needed twice", need.id);
        } else {
            transfer->consumer = need.step;
        }
    }
}

static void read_lines(trace_reader *reader, char *rest) {
    enum { HEADER, STEPS, ENDED } part = HEADER;
    for (char *line; !reader->failed && (line = dcop_cut_at(&rest, '\n'));) {
        reader->line++;
        if (!*dcop_skip_space(line)) {
            continue;
        }
        json_error_t fault;
        json_t *record = json_loads(line, JSON_REJECT_DUPLICATES, &fault);
        if (!record) {
            dcop_trace_fault(reader, "%s: each line must be one JSON object (%s)",
                             part == HEADER ? "not a trace" : "cut off or faulty", fault.text);
        } else if (part == HEADER) {
            dcop_trace_read_header(reader, record);
            part = STEPS;
        } else if (part == ENDED) {
            dcop_trace_fault(reader, "a record follows the footer");
        } else if (json_object_get(record, "end")) {
            read_footer(reader, record);
            part = ENDED;
        } else {
            read_step(reader, record);
        }
        json_decref(record);
    }
    if (part != ENDED) {
        dcop_trace_fault(reader, part == HEADER ? "the file is empty"
                                                : "the trace is cut off: it has no footer");
    }
}

bool dcop_trace_parse(const char *path, char *text, dcop_trace *trace, dcop_error *error) {
    *trace = (dcop_trace){.owns_timeline = true};
    trace_reader reader = {.path = path, .error = error, .trace = trace};
    read_lines(&reader, text);
    match_needs(&reader);
    free(reader.needs.items);
    dcop_map_free(&reader.transfers);
    return !reader.failed;
}

bool dcop_trace_read(const char *path, dcop_trace *trace, dcop_error *error) {
    *trace = (dcop_trace){0};
    dcop_text text;
    if (!dcop_text_read(path, &text, error)) {
        return false;
    }
    bool ok = dcop_trace_parse(path, text.data, trace, error);
    free(text.data);
    return ok;
}
