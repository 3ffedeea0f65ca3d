#include "algorithms/local/stamped.h"

#include "algorithms/local/moves.h"
#include "dcop/anytime.h"

#include <string.h>

bool dcop_stamped_start(dcop_agent *self, stamped_view *stamped) {
    if (!dcop_first_move(self, &stamped->view)) {
        return false;
    }
    stamped->stamps = memset(stamped->view.notes, -1, stamped->view.degree * sizeof(int));
    stamped->unheard = stamped->view.degree;
    return true;
}

static void show_change(dcop_agent *self, stamped_view *stamped) {
    if (stamped->unheard == 0) {
        dcop_anytime_show(self, stamped->view.value, stamped->view.values);
    }
}

bool dcop_stamped_hear(dcop_agent *self, stamped_view *stamped, int neighbour, int stamp,
                       int value) {
    if (stamp < stamped->stamps[neighbour]) {
        return false;
    }
    stamped->unheard -= stamped->stamps[neighbour] < 0;
    stamped->stamps[neighbour] = stamp;
    if (dcop_view_set(&stamped->view, neighbour, value)) {
        show_change(self, stamped);
    }
    return true;
}

void dcop_stamped_move(dcop_agent *self, stamped_view *stamped, int value) {
    if (value != stamped->view.value) {
        stamped->view.value = value;
        dcop_assign(self, value);
        show_change(self, stamped);
    }
}
