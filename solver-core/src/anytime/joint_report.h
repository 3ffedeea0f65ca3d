/* Answers that hold only together. News of a better assignment takes time to spread, and a budget
 * may end the run meanwhile; the answer must then not mix the old assignment with the new. */
#pragma once

#include "dcop/agent.h"

typedef struct {
    int leader, size; /* a group of variables: one of them, and how many they are */
    int number;       /* a variable makes its reports in rising order, and may skip some */
} dcop_joint_report;

struct open_report;

/* A dcop_report that takes effect once the whole group has made the report of that number.
 * `lists` has a pointer for each variable, NULL at first. The run must have an observer. */
void dcop_report_jointly(dcop_agent *self, struct open_report **lists, int value,
                         dcop_joint_report report);
