/* Positions and distances as Tabakhi et al. draw them. */
#ifndef GENERATORS_LAYOUT_H
#define GENERATORS_LAYOUT_H

#include "generators/generator.h"

/* Applies DCOP_LAYOUT_OPTIONS, once every constraint is there. */
bool dcop_gen_layout(dcop_generator *generator);

#endif
