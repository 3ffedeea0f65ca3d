/* Answers that hold only together. News of a better assignment takes time to spread, and a budget
 * may end the run meanwhile; the answer must then not mix the old assignment with the new. */
#ifndef DCOP_RUNTIME_JOINT_REPORT_H
#define DCOP_RUNTIME_JOINT_REPORT_H

#include "dcop/agent.h"

typedef struct {
    int leader, size; /* a group of variables: one of them, and how many they are */
    int number;       /* a variable makes its reports in rising order, and may skip some */
} dcop_joint_report;

/* A dcop_report that takes effect once the whole group has made the report of that number.
 * The algorithm must have the trait DCOP_ANYTIME. */
void dcop_report_jointly(dcop_agent *self, int value, dcop_joint_report report);

#endif
