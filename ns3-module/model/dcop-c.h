// The parts of the C library that the module uses inside itself.
#ifndef DCOP_C_H
#define DCOP_C_H

/* The C headers include this one, whose templates cannot have C linkage. */
#include <cmath>

extern "C" {
#include "base/random.h"
#include "base/settings.h"
#include "model/geometry.h"
#include "model/moves.h"
#include "network/airtime.h"
#include "network/ns3.h"
#include "network/round_trip.h"
#include "network/silence.h"
}

#endif
