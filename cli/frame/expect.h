/* --expect, which a stored run's command has, so that it never gives another result in silence. */
#ifndef CLI_FRAME_EXPECT_H
#define CLI_FRAME_EXPECT_H

#include "frame/invocation.h"

/* Fails unless each file that the command reads has one of the contents that --expect names. */
bool check_expected_files(const invocation *call, dcop_error *error);
/* Adds where the files can still be found to the error about one. */
void point_to_reproduce(dcop_error *error);

#endif
