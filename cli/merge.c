#include "base/output.h"
#include "frame/reply.h"
#include "frame/results.h"
#include "store/store.h"

/* Before the database is touched or created. */
static bool check_shard(const char *target, const char *path, dcop_error *error) {
    if (dcop_is_same_file(target, path)) {
        return dcop_fail(error, DCOP_BAD_USAGE, "%s cannot be merged into itself", path);
    }
    dcop_store shard;
    bool ok = dcop_store_open(&shard, path, DCOP_READ, NULL, error);
    dcop_store_close(&shard);
    return ok;
}

static bool merge_shard(dcop_store *store, const char *path, json_t *row, size_t *conflict_count,
                        dcop_error *error) {
    dcop_sheet conflicts = {0};
    int64_t added;
    bool ok = dcop_merge(store, path, &added, &conflicts, error);
    put_text(row, "shard", path);
    put_integer(row, "added", added);
    put_integer(row, "conflicts", (int64_t)dcop_sheet_rows(&conflicts));
    *conflict_count += dcop_sheet_rows(&conflicts);
    if (ok && dcop_sheet_rows(&conflicts) > 0) {
        tell("conflicts in", path);
        ok = dcop_sheet_write(stderr, &conflicts, DCOP_AS_TABLE, error);
    }
    dcop_sheet_free(&conflicts);
    return ok;
}

static bool merge(const invocation *call, dcop_error *error) {
    const char *const *paths = call->operands.items;
    for (size_t i = 1; i < call->operands.count; i++) {
        if (!check_shard(paths[0], paths[i], error)) {
            return false;
        }
    }
    dcop_store store;
    json_t *reply = json_object();
    json_t *shards = put_list(reply, "shards");
    size_t conflicts = 0;
    bool ok = open_for_writing(paths[0], &store, error);
    for (size_t i = 1; ok && i < call->operands.count; i++) {
        ok = merge_shard(&store, paths[i], add_row(shards), &conflicts, error);
    }
    ok = ok && dcop_store_correlations(&store, error);
    dcop_store_close(&store);
    if (!ok) {
        json_decref(reply);
        return false;
    }
    return print_reply(call, reply, "", error) &&
           (conflicts == 0 ||
            dcop_fail(error, DCOP_BAD_INPUT,
                      "%zu runs conflict; %s keeps its own, and all others are merged", conflicts,
                      paths[0]));
}

const command merge_command = {.name = "merge",
                               .operands = "DB SHARD...",
                               .summary = "Add the runs of other databases to one",
                               .flags = " json ",
                               .operand_count = {2, SIZE_MAX},
                               .run = merge};
