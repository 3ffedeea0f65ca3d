#include "network/sockets/control.h"

#include "base/machine.h"

#include <endian.h>
#include <errno.h>
#include <poll.h>
#include <time.h>
#include <unistd.h>

enum { LEADER = 0, PINGS = 5, TIMES_AT_ONCE = 1024 };

#define BEAT (DCOP_SECOND / 2)
#define REDIAL (DCOP_SECOND / 20)
#define HEAD_START (20 * DCOP_MILLISECOND) /* for the word to start to reach every host */
#define GREETING_WAIT DCOP_SECOND

/* A word is 8 bytes: one of these in the first, and a number in the others. */
typedef enum { HELLO = 'H', PING, START, ALIVE, DONE, BLAME, MISMATCH } verb;
#define NUMBER_MASK (UINT64_MAX >> 8)

typedef struct dcop_peer {
    int socket;
    dcop_time heard;
    bool is_done; /* at a follower: it has told the leader so */
} peer;

static int host_count(const dcop_control *control) {
    return (int)control->hosts->all.count;
}

static bool await(int socket, short event, dcop_time wait) {
    struct pollfd watched = {.fd = socket, .events = event};
    return poll(&watched, 1, (int)(DCOP_MAX(wait, 0) / DCOP_MILLISECOND)) > 0;
}

/* Moves all the bytes, unless the other end closes or does nothing for `patience`. */
static bool move(int socket, void *bytes, size_t size, bool sends, dcop_time patience) {
    for (char *next = bytes; size > 0;) {
        if (!await(socket, sends ? POLLOUT : POLLIN, patience)) {
            return false;
        }
        ssize_t moved =
            sends ? send(socket, next, size, MSG_NOSIGNAL) : recv(socket, next, size, 0);
        if (moved == 0 || (moved < 0 && errno != EAGAIN)) {
            return false;
        }
        next += DCOP_MAX(moved, 0);
        size -= (size_t)DCOP_MAX(moved, 0);
    }
    return true;
}

static bool say(int socket, verb what, uint64_t number) {
    uint64_t word = htobe64((uint64_t)what << 56 | (number & NUMBER_MASK));
    return move(socket, &word, sizeof word, true, GREETING_WAIT);
}

/* Gives the verb, or 0 if none came. */
static int hear(int socket, uint64_t *number, dcop_time patience) {
    uint64_t word;
    if (!move(socket, &word, sizeof word, false, patience)) {
        return 0;
    }
    *number = be64toh(word) & NUMBER_MASK;
    return (int)(be64toh(word) >> 56);
}

static bool fail_on(const dcop_control *control, uint64_t host, const char *cause,
                    dcop_error *error) {
    host = host < control->hosts->all.count ? host : LEADER;
    return dcop_fail(error, DCOP_UNDELIVERED, "the host %s %s",
                     control->hosts->all.items[host].name, cause);
}

static void tell_all(const dcop_control *control, verb what, uint64_t number) {
    for (int host = 0; host < host_count(control); host++) {
        if (control->peers[host].socket >= 0) {
            say(control->peers[host].socket, what, number);
        }
    }
}

bool dcop_control_blame(dcop_control *control, int host, const char *cause, dcop_error *error) {
    tell_all(control, BLAME, (uint64_t)host);
    return fail_on(control, (uint64_t)host, cause, error);
}

static bool blame_for_silence(dcop_control *control, int host, dcop_error *error) {
    return dcop_control_blame(control, host, "has gone, or was silent for all of host-timeout-s",
                              error);
}

/* For a word that ends the run, or one that makes no sense. */
static bool take_bad_news(dcop_control *control, int from, int what, uint64_t number,
                          dcop_error *error) {
    if (what == MISMATCH) {
        tell_all(control, MISMATCH, number);
        return fail_on(control, number, "has another trace or file of hosts than the first host",
                       error);
    }
    bool names_host = what == BLAME && number < control->hosts->all.count;
    return blame_for_silence(control, names_host ? (int)number : from, error);
}

/* A caller that does not greet as a missing host is dropped. */
static bool admit(dcop_control *control, int caller, dcop_error *error) {
    uint64_t host, fingerprint;
    if (hear(caller, &host, GREETING_WAIT) != HELLO ||
        hear(caller, &fingerprint, GREETING_WAIT) != HELLO || host == LEADER ||
        host >= control->hosts->all.count || control->peers[host].socket >= 0) {
        close(caller);
        return true;
    }
    control->peers[host].socket = caller;
    return fingerprint == (control->fingerprint & NUMBER_MASK) ||
           take_bad_news(control, (int)host, MISMATCH, host, error);
}

static bool gather_followers(dcop_control *control, dcop_error *error) {
    dcop_time deadline = dcop_wall_nanoseconds() + control->patience;
    for (int host = 1; host < host_count(control); host++) {
        while (control->peers[host].socket < 0) {
            dcop_time left = deadline - dcop_wall_nanoseconds();
            if (left <= 0) {
                return dcop_control_blame(control, host, "did not join within host-timeout-s",
                                          error);
            }
            int caller = await(control->hosts->listener, POLLIN, left + DCOP_MILLISECOND)
                             ? dcop_hosts_accept(control->hosts)
                             : -1;
            if (caller >= 0 && !admit(control, caller, error)) {
                return false;
            }
        }
    }
    return true;
}

/* Each follower is told how long to wait, less half of its shortest round trip. */
static bool lead(dcop_control *control, dcop_time *start, dcop_error *error) {
    dcop_time *trips = DCOP_NEW(&control->hosts->arena, dcop_time, host_count(control));
    if (!trips || !gather_followers(control, error)) {
        return trips ? false : dcop_fail_memory(error);
    }
    dcop_time longest = 0;
    for (int host = 1; host < host_count(control); host++) {
        trips[host] = control->patience;
        for (int ping = 0; ping < PINGS; ping++) {
            int socket = control->peers[host].socket;
            uint64_t number;
            dcop_time asked = dcop_wall_nanoseconds();
            if (!say(socket, PING, 0) || hear(socket, &number, control->patience) != PING) {
                return blame_for_silence(control, host, error);
            }
            dcop_time trip = dcop_wall_nanoseconds() - asked;
            trips[host] = DCOP_MIN(trips[host], trip);
        }
        longest = DCOP_MAX(longest, trips[host]);
    }

    *start = dcop_wall_nanoseconds() + (host_count(control) > 1 ? HEAD_START + longest : 0);
    for (int host = 1; host < host_count(control); host++) {
        dcop_time wait = *start - dcop_wall_nanoseconds() - trips[host] / 2;
        say(control->peers[host].socket, START, (uint64_t)DCOP_MAX(wait, 0));
    }
    return true;
}

static bool greet(const dcop_control *control, int socket, dcop_time wait) {
    return await(socket, POLLOUT, wait) && say(socket, HELLO, (uint64_t)control->hosts->own) &&
           say(socket, HELLO, control->fingerprint);
}

static bool follow(dcop_control *control, dcop_time *start, dcop_error *error) {
    int *socket = &control->peers[LEADER].socket;
    dcop_time deadline = dcop_wall_nanoseconds() + control->patience;
    while (*socket < 0) {
        dcop_time left = deadline - dcop_wall_nanoseconds();
        if (left <= 0) {
            return fail_on(control, LEADER, "could not be reached within host-timeout-s", error);
        }
        *socket = dcop_hosts_call(control->hosts, LEADER);
        if (*socket >= 0 && !greet(control, *socket, left)) {
            close(*socket);
            *socket = -1;
        }
        if (*socket < 0) {
            nanosleep(&(struct timespec){.tv_nsec = REDIAL}, NULL);
        }
    }

    /* The leader may itself wait this long for another host, and then names that one. */
    uint64_t number = 0;
    int what;
    while ((what = hear(*socket, &number, control->patience + 2 * GREETING_WAIT)) == PING) {
        say(*socket, PING, 0);
    }
    *start = dcop_wall_nanoseconds() + (dcop_time)number;
    return what == START || take_bad_news(control, LEADER, what, number, error);
}

bool dcop_control_meet(dcop_control *control, dcop_time *start, dcop_error *error) {
    control->peers = DCOP_NEW(&control->hosts->arena, peer, host_count(control));
    if (!control->peers) {
        return dcop_fail_memory(error);
    }
    for (int host = 0; host < host_count(control); host++) {
        control->peers[host].socket = -1;
    }
    if (!(control->hosts->own == LEADER ? lead : follow)(control, start, error)) {
        return false;
    }
    control->last_beat = *start;
    for (int host = 0; host < host_count(control); host++) {
        control->peers[host].heard = *start;
    }
    return true;
}

int dcop_control_socket(const dcop_control *control, int host) {
    return control->peers[host].socket;
}

static bool listen_to(dcop_control *control, int host, dcop_error *error) {
    peer *other = &control->peers[host];
    while (!control->all_done && await(other->socket, POLLIN, 0)) {
        uint64_t number = 0;
        int what = hear(other->socket, &number, control->patience);
        if (what != ALIVE && what != DONE) {
            return take_bad_news(control, host, what, number, error);
        }
        other->heard = dcop_wall_nanoseconds();
        if (what == DONE) {
            *(host == LEADER ? &control->all_done : &other->is_done) = true;
        }
    }
    return dcop_wall_nanoseconds() - other->heard <= control->patience + BEAT ||
           blame_for_silence(control, host, error);
}

bool dcop_control_tend(dcop_control *control, dcop_error *error) {
    bool others_done = true;
    for (int host = 0; host < host_count(control); host++) {
        if (control->peers[host].socket >= 0) {
            if (!listen_to(control, host, error)) {
                return false;
            }
            others_done &= control->peers[host].is_done;
        }
    }

    bool leads = control->hosts->own == LEADER;
    if (control->is_done && (leads ? others_done : !others_done)) {
        control->all_done |= leads;
        control->peers[LEADER].is_done = true;
        tell_all(control, DONE, 0);
    } else if (!control->all_done && dcop_wall_nanoseconds() - control->last_beat >= BEAT) {
        control->last_beat = dcop_wall_nanoseconds();
        tell_all(control, ALIVE, 0);
    }
    return true;
}

static bool send_times(const dcop_control *control, int host, const dcop_time *times,
                       size_t count) {
    int socket = control->peers[host].socket;
    bool ok = say(socket, START, count);
    for (size_t first = 0; ok && first < count; first += TIMES_AT_ONCE) {
        uint64_t words[TIMES_AT_ONCE];
        size_t part = DCOP_MIN(count - first, (size_t)TIMES_AT_ONCE);
        for (size_t i = 0; i < part; i++) {
            words[i] = htobe64((uint64_t)times[first + i]);
        }
        ok = move(socket, words, part * sizeof *words, true, control->patience);
    }
    return ok;
}

static bool take_times(dcop_control *control, int host, dcop_time *times, size_t count,
                       dcop_error *error) {
    int socket = control->peers[host].socket, what;
    uint64_t number = 0;
    do {
        what = hear(socket, &number, control->patience + 2 * GREETING_WAIT);
    } while (what == ALIVE);
    if (what != START || number != count) {
        return take_bad_news(control, host, what, number, error);
    }

    for (size_t first = 0; first < count; first += TIMES_AT_ONCE) {
        uint64_t words[TIMES_AT_ONCE] = {0};
        size_t part = DCOP_MIN(count - first, (size_t)TIMES_AT_ONCE);
        if (!move(socket, words, part * sizeof *words, false, control->patience)) {
            return blame_for_silence(control, host, error);
        }
        for (size_t i = 0; i < part; i++) {
            dcop_time time = (dcop_time)DCOP_MIN(be64toh(words[i]), (uint64_t)DCOP_TIME_LIMIT);
            times[first + i] = DCOP_MAX(times[first + i], time);
        }
    }
    return true;
}

bool dcop_control_pool(dcop_control *control, dcop_time *times, size_t count, dcop_error *error) {
    if (control->hosts->own != LEADER) {
        return send_times(control, LEADER, times, count)
                   ? take_times(control, LEADER, times, count, error)
                   : blame_for_silence(control, LEADER, error);
    }
    bool ok = true;
    for (int host = 1; ok && host < host_count(control); host++) {
        ok = take_times(control, host, times, count, error);
    }
    for (int host = 1; ok && host < host_count(control); host++) {
        ok = send_times(control, host, times, count) || blame_for_silence(control, host, error);
    }
    return ok;
}

void dcop_control_close(dcop_control *control) {
    for (int host = 0; control->peers && host < host_count(control); host++) {
        if (control->peers[host].socket >= 0) {
            close(control->peers[host].socket);
        }
    }
}
