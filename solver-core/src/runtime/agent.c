/* What an algorithm may ask of the runtime: dcop/agent.h. */
#include "runtime/state.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static process *process_of(const dcop_agent *self) {
    return (process *)self;
}

static host *host_of(const dcop_agent *self) {
    dcop_run *run = process_of(self)->run;
    return &run->hosts[run->spec.hosts[self->id]];
}

static envelope *post(dcop_agent *self, envelope_type type, int to, int kind, int64_t amount) {
    dcop_run *run = process_of(self)->run;
    uint32_t number = dcop_envelope_new(run, type, self->id, to);
    enqueue(run, &host_of(self)->outbox, number);
    envelope *letter = envelope_at(run, number);
    letter->kind = kind;
    letter->amount = amount;
    return letter;
}

void dcop_send(dcop_agent *self, int to, int kind, const void *data, size_t size, int64_t bytes) {
    if (to < 0 || to >= self->variable_count || bytes < 0) {
        dcop_abort(self, "cannot send %lld bytes to variable %d", (long long)bytes, to);
    }
    envelope *letter = post(self, ENVELOPE_MESSAGE, to, kind, bytes);
    if (size > INLINE_BYTES) {
        letter->payload.heap = memcpy(dcop_alloc(self, size, 1), data, size);
        letter->on_heap = true;
    } else if (size > 0) {
        memcpy(letter->payload.words, data, size);
        letter->inline_size = (uint8_t)size;
    }
}

void dcop_step_share_transmission(dcop_agent *self) {
    envelope_at(process_of(self)->run, host_of(self)->outbox.last)->shares_transmission = true;
}

void dcop_send_to_neighbours(dcop_agent *self, int kind, const void *data, size_t size,
                             int64_t bytes) {
    for (int i = 0; i < self->variable->neighbour_count; i++) {
        dcop_send(self, self->variable->neighbours[i], kind, data, size, bytes);
        if (i > 0) {
            dcop_step_share_transmission(self);
        }
    }
}

int64_t dcop_wire_bytes(const dcop_agent *self, int64_t costs, int64_t integers) {
    double bytes = dcop_wire_plain(&process_of(self)->run->wire, (double)costs, (double)integers);
    return (int64_t)DCOP_MIN(bytes, 0x1p62);
}

void dcop_step_set_timer(dcop_agent *self, dcop_time delay, int tag) {
    if (delay < 0 || !process_of(self)->run->spec.algorithm->timer) {
        dcop_abort(self, "a timer needs a timer callback and a delay of 0 or more");
    }
    post(self, ENVELOPE_TIMER, self->id, tag, delay);
}

void dcop_set_timer(dcop_agent *self, int64_t operations, int tag) {
    double delay = (double)operations * process_of(self)->run->operation_ns;
    dcop_step_set_timer(self, llround(fmin(delay, (double)DCOP_TIME_LIMIT)), tag);
}

void dcop_charge(dcop_agent *self, int64_t operations, int64_t checks) {
    dcop_run *run = process_of(self)->run;
    host *processor = host_of(self);
    if (operations < 0 || checks < 0 || operations > INT64_MAX / 2 - run->outcome.operations ||
        checks > INT64_MAX / 2 - processor->nccc) {
        dcop_abort(self, "counts of operations and checks must stay between 0 and 2^62");
    }
    run->spent.operations += operations;
    run->outcome.operations += operations;
    processor->nclo += operations;
    processor->nccc += checks;
    /* One step can outlast the time limit, so the clock is read within long ones too. */
    enum { CLOCK_BITS = 20 };
    if (run->spent.operations >> CLOCK_BITS != (run->spent.operations - operations) >> CLOCK_BITS) {
        dcop_run_check_deadline(run);
    }
}

void dcop_step_spend(dcop_agent *self, dcop_time time) {
    process_of(self)->run->spent.time += time;
}

dcop_cost dcop_check(dcop_agent *self, const dcop_constraint *constraint, const int *tuple) {
    dcop_charge(self, 1, 1);
    return dcop_table_cost(constraint->table, tuple);
}

static void set_value(dcop_agent *self, int *slot, int value) {
    if (value < 0 || value >= self->variable->domain->size) {
        dcop_abort(self, "value %d is outside its domain", value);
    }
    process_of(self)->changed |= *slot != value;
    *slot = value;
}

void dcop_assign(dcop_agent *self, int value) {
    set_value(self, &process_of(self)->held, value);
}

void dcop_report(dcop_agent *self, int value) {
    set_value(self, &process_of(self)->reported, value);
}

void dcop_declare_infeasible(dcop_agent *self) {
    process_of(self)->run->outcome.declared_infeasible = true;
}

void dcop_finish(dcop_agent *self) {
    process_of(self)->finished = true;
}

void dcop_abort(dcop_agent *self, const char *format, ...) {
    dcop_run *run = process_of(self)->run;
    char cause[sizeof run->error.message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    dcop_error_set(&run->error, DCOP_BAD_INPUT, "%s at '%s': %s", run->spec.algorithm->name,
                   dcop_process_name(run, self->id), cause);
    dcop_run_escape(run);
}

int dcop_run_phase(dcop_run *run, const char *name) {
    dcop_outcome *outcome = &run->outcome;
    for (size_t i = 0; i < outcome->phases.count; i++) {
        if (strcmp(outcome->phases.items[i].name, name) == 0) {
            return (int)i;
        }
    }
    dcop_phase_total phase = {
        .name = name,
        .compute = DCOP_NEW(&outcome->arena, dcop_time, run->spec.layout->node_count)};
    if (!phase.compute || !DCOP_PUSH(&outcome->phases, phase)) {
        dcop_run_out_of_memory(run);
    }
    return (int)outcome->phases.count - 1;
}

void dcop_phase(dcop_agent *self, const char *name) {
    process_of(self)->phase = dcop_run_phase(process_of(self)->run, name);
}

void dcop_count(dcop_agent *self, const char *metric, double amount) {
    dcop_run *run = process_of(self)->run;
    for (size_t i = 0; i < run->outcome.metrics.count; i++) {
        if (strcmp(run->outcome.metrics.items[i].name, metric) == 0) {
            run->outcome.metrics.items[i].value += amount;
            return;
        }
    }
    if (!DCOP_PUSH(&run->outcome.metrics, (dcop_metric){metric, amount})) {
        dcop_run_out_of_memory(run);
    }
}

double dcop_chance(dcop_agent *self) {
    return dcop_random_unit(&process_of(self)->random);
}

int dcop_pick(dcop_agent *self, int count) {
    return dcop_random_below(&process_of(self)->random, count);
}

bool dcop_setup_is_lossy(const dcop_setup *setup) {
    return ((const dcop_run *)setup)->network->loses;
}

void *dcop_setup_alloc(dcop_setup *setup, size_t count, size_t size) {
    return dcop_memory_take(&((dcop_run *)setup)->memory, count, size);
}

void *dcop_alloc(dcop_agent *self, size_t count, size_t size) {
    process *owner = process_of(self);
    void *memory = dcop_run_alloc(owner->run, count, size);
    if (!owner->first_block) {
        owner->first_block = memory;
    }
    return memory;
}

void *dcop_alloc_unzeroed(dcop_agent *self, size_t count, size_t size) {
    void *memory = dcop_memory_take_unzeroed(&process_of(self)->run->memory, count, size);
    if (!memory) {
        dcop_run_out_of_memory(process_of(self)->run);
    }
    return memory;
}

void *dcop_resize(dcop_agent *self, void *memory, size_t count, size_t size) {
    void *resized = dcop_alloc(self, count, size);
    if (memory) {
        memcpy(resized, memory, DCOP_MIN(count * size, dcop_memory_size(memory)));
        dcop_release(self, memory);
    }
    return resized;
}

void dcop_release(dcop_agent *self, void *memory) {
    dcop_memory_return(&process_of(self)->run->memory, memory);
}
