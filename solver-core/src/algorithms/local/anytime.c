#include "algorithms/local/anytime.h"

#include "algorithms/local/plan.h"
#include "runtime/joint_report.h"

static void send(dcop_agent *self, int to, int kind, const void *data, size_t size, int64_t bytes) {
    dcop_send(self, to, kind, data, size, bytes);
    dcop_count(self, "anytime_messages", 1);
    dcop_count(self, "anytime_bytes", (double)bytes);
}

void dcop_anytime_send_up(dcop_agent *self, const void *data, size_t size, int64_t bytes) {
    send(self, plan_of(self)->tree[self->id].parent, ANYTIME_UP, data, size, bytes);
}

void dcop_anytime_adopt(dcop_agent *self, int number, int value, const void *data, size_t size,
                        int64_t bytes) {
    const spanning_node *node = &plan_of(self)->tree[self->id];
    dcop_report_jointly(self, value, (dcop_joint_report){node->root, node->tree_size, number});
    for (int i = 0; i < node->child_count; i++) {
        send(self, node->children[i], ANYTIME_DOWN, data, size, bytes);
    }
}
