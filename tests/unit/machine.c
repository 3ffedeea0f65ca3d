#include "check.h"

#include "base/machine.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

/* Writes a file of a made-up machine, with the folders above it. */
static void put(const char *path, const char *content) {
    for (const char *slash = path; (slash = strchr(slash + 1, '/'));) {
        char folder[128];
        snprintf(folder, sizeof folder, "%.*s", (int)(slash - path), path);
        mkdir(scratch_file(folder, NULL), 0777);
    }
    scratch_file(path, content);
}

TEST(the_least_limit_above_the_own_group_holds) {
    const char *root = scratch_file("new", NULL);
    put("new/proc/self/cgroup", "0::/jobs/7/step\n");
    put("new/sys/fs/cgroup/jobs/7/step/memory.max", "max\n");
    put("new/sys/fs/cgroup/jobs/8/memory.max", "100\n");
    CHECK(isinf(dcop_control_group_memory(root)));
    put("new/sys/fs/cgroup/memory.max", "9000\n");
    put("new/sys/fs/cgroup/jobs/7/memory.max", "4096\n");
    CHECK_EQUAL(dcop_control_group_memory(root), 4096);
}

TEST(the_first_version_of_control_groups_is_read) {
    put("old/proc/self/cgroup", "5:cpu,cpuacct:/other\n4:memory:/slurm/job_7\n0::/\n");
    put("old/sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n");
    put("old/sys/fs/cgroup/memory/slurm/job_7/memory.limit_in_bytes", "8192\n");
    CHECK_EQUAL(dcop_control_group_memory(scratch_file("old", NULL)), 8192);
}
