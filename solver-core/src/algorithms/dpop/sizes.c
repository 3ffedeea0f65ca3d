#include "algorithms/dpop/sizes.h"

#include "base/arena.h"
#include "tables/join.h"

#include <math.h>

typedef struct {
    double table, inputs; /* bytes of its UTIL table, and of all that is joined to make it */
    double peak_below;    /* the sum of its children's peaks */
    int children_done;
} subtree;

static double separator_cells(const dcop_problem *problem, const dcop_tree_node *node) {
    double cells = 1;
    for (int i = 0; i < node->separator_size; i++) {
        cells *= problem->variables[node->separator[i]].domain->size;
    }
    return cells;
}

/* The most memory that tables take at once. Subtrees work side by side, so all of a variable's
 * children may be at their peaks together. From each leaf it climbs for as long as it comes from
 * the last child. */
static double peak_of_tables(const dcop_tree_node *nodes, subtree *subtrees, int count) {
    double total = 0;
    for (int leaf = 0; leaf < count; leaf++) {
        for (int v = nodes[leaf].child_count ? -1 : leaf; v >= 0;) {
            double peak = fmax(subtrees[v].peak_below, subtrees[v].table + subtrees[v].inputs);
            int parent = nodes[v].parent;
            if (parent < 0) {
                total += peak;
                break;
            }
            subtrees[parent].peak_below += peak;
            subtrees[parent].inputs += subtrees[v].table;
            v = ++subtrees[parent].children_done == nodes[parent].child_count ? parent : -1;
        }
    }
    return total;
}

bool dcop_dpop_needs_for(const dcop_problem *problem, const dcop_tree_node *nodes,
                         const double *cells, dcop_dpop_needs *needs) {
    dcop_arena arena = {0};
    subtree *subtrees = DCOP_NEW(&arena, subtree, problem->variable_count);
    if (!subtrees) {
        return false;
    }
    *needs = (dcop_dpop_needs){0};
    int cell_bytes = dcop_cell_bytes_for(problem);
    for (int v = 0; v < problem->variable_count; v++) {
        double table_cells = cells ? cells[v] : separator_cells(problem, &nodes[v]);
        int values = problem->variables[v].domain->size;
        subtrees[v].table = table_cells * cell_bytes;
        needs->memory += table_cells * dcop_choice_bytes_per_cell(cell_bytes, values);
        needs->largest_join = fmax(needs->largest_join, table_cells * values);
        needs->operations += table_cells * values;
    }

    /* Each constraint is an input of its lowest variable. */
    for (int i = 0; i < problem->constraint_count; i++) {
        const dcop_constraint *constraint = &problem->constraints[i];
        int lowest = constraint->scope[0];
        for (int axis = 1; axis < constraint->arity; axis++) {
            lowest = nodes[constraint->scope[axis]].level > nodes[lowest].level
                         ? constraint->scope[axis]
                         : lowest;
        }
        subtrees[lowest].inputs += dcop_table_cell_count(constraint->table) * cell_bytes;
    }

    needs->memory += peak_of_tables(nodes, subtrees, problem->variable_count);
    dcop_arena_free(&arena);
    return true;
}
