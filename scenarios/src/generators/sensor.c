/* The family `sensor`: a grid of sensors, three of which must track each target. */
#include "generators/builtin.h"
#include "generators/generator.h"

#include <math.h>
#include <stdio.h>

/* A target is seen from the four corners of its cell. A value names the corner that is spared. */
enum { CORNERS = 4, UNTRACKED = CORNERS, CHOICES };

typedef struct {
    int agents; /* 0 unless it takes the place of rows and columns */
    int rows, columns, targets;
    double spacing_m;
} grid_settings;

static grid_settings read_settings(const dcop_generator *generator) {
    grid_settings settings = {0};
    DCOP_READ_SETTINGS(generator->settings, grid_settings, &settings);
    /* A number of agents is laid out like the default grid, with 2 rows to 3 columns. Those that
     * are left over form a short last row. */
    if (settings.agents > 0) {
        settings.columns = DCOP_MIN((int)ceil(sqrt(1.5 * settings.agents)), settings.agents / 2);
        settings.rows = settings.agents / settings.columns;
    }
    return settings;
}

typedef struct {
    dcop_generator *generator;
    int columns;
    const dcop_table *agreement;
    /* A sensor is a corner of up to four cells. For each, this has the number of the sensor's
     * variable plus one, or 0 if the cell has no target. */
    int (*duties)[CORNERS];
} field;

static bool is_busy(int corner, int choice) {
    return choice != UNTRACKED && choice != corner;
}

/* A sensor cannot track the targets of two of its cells at once. */
static void add_exclusion(dcop_builder *builder, const int *duties, int corner, int other) {
    dcop_cost costs[CHOICES * CHOICES];
    for (int cell = 0; cell < CHOICES * CHOICES; cell++) {
        bool both = is_busy(corner, cell / CHOICES) && is_busy(other, cell % CHOICES);
        costs[cell] = both ? DCOP_FORBIDDEN : 0;
    }
    dcop_build_dense(builder, NULL, 2, (int[]){duties[corner] - 1, duties[other] - 1}, costs);
}

/* Each corner gets a variable, and all four must agree. Leaving the target untracked has a cost. */
static bool add_target(const field *grid, int target, int cell) {
    dcop_builder *builder = &grid->generator->builder;
    int first = (int)builder->variables.count;
    int top_left = cell / (grid->columns - 1) * grid->columns + cell % (grid->columns - 1);
    for (int corner = 0; corner < CORNERS && !builder->failed; corner++) {
        int sensor = top_left + corner / 2 * grid->columns + corner % 2;
        char name[32];
        snprintf(name, sizeof name, "t%d_s%d", target, sensor);
        int *duties = grid->duties[sensor];
        duties[corner] =
            1 + dcop_build_variable(builder, name, builder->nodes.items[sensor], CHOICES);
        for (int other = 0; other < CORNERS; other++) {
            if (other < corner) {
                dcop_gen_binary(grid->generator, first + other, first + corner, grid->agreement);
            }
            if (other != corner && duties[other]) {
                add_exclusion(builder, duties, other, corner);
            }
        }
    }
    dcop_cost costs[CHOICES] = {0};
    dcop_gen_costs(grid->generator, &costs[UNTRACKED], 1);
    return dcop_build_dense(builder, NULL, 1, &first, costs);
}

static void place_sensors(dcop_generator *generator, int sensors, int columns, double spacing) {
    for (int sensor = 0; sensor < sensors; sensor++) {
        int row = sensor / columns, column = sensor % columns;
        char name[16];
        snprintf(name, sizeof name, "s%d", sensor);
        dcop_build_position(&generator->builder, dcop_build_agent(&generator->builder, name),
                            (dcop_point){column * spacing, row * spacing, 0});
    }
}

static bool generate(dcop_generator *generator) {
    grid_settings settings = read_settings(generator);
    int agents = settings.agents, targets = settings.targets;
    int rows = settings.rows, columns = settings.columns;
    int sensors = agents > 0 ? agents : rows * columns, in_short_row = sensors % columns;
    int cells = (rows - 1) * (columns - 1) + DCOP_MAX(in_short_row - 1, 0);

    if (targets > cells && agents == 0) {
        return dcop_gen_refuse(generator, "%d targets do not fit the %d cells between the sensors",
                               targets, cells);
    }
    if (targets > cells) {
        dcop_build_note(&generator->builder, "%d sensors have room for only %d of the %d targets",
                        sensors, cells, targets);
        targets = cells;
    }
    /* A target has up to 13 constraints, of which 7 have tables of their own. A sensor takes about
     * as much memory as 16 cells. */
    if (!dcop_gen_check_size(generator, 13.0 * targets,
                             7.0 * CHOICES * CHOICES * targets + 16.0 * sensors)) {
        return false;
    }

    place_sensors(generator, sensors, columns, settings.spacing_m);
    dcop_gen_identify(generator, rows);
    dcop_gen_identify(generator, columns);
    dcop_gen_identify(generator, targets);
    if (in_short_row > 0) {
        dcop_gen_identify(generator, in_short_row);
    }

    dcop_gen_stream(generator, "targets");
    const int *places = dcop_gen_shuffled(generator, cells);
    field grid = {generator, columns, dcop_gen_diagonal(generator, CHOICES, 0, DCOP_FORBIDDEN),
                  dcop_gen_alloc(generator, sensors, sizeof *grid.duties)};
    bool ok = !generator->builder.failed;
    for (int target = 0; ok && target < targets; target++) {
        ok = add_target(&grid, target, places[target]);
    }
    return ok;
}

static const dcop_option options[] = {
    {"agents", DCOP_INTEGER, NULL, 4, 1e6, NULL,
     "the number of sensors, in place of rows and columns", DCOP_FIELD(grid_settings, agents)},
    {"targets", DCOP_INTEGER, "15", 1, 1e6, NULL, "the number of targets",
     DCOP_FIELD(grid_settings, targets)},
    {"rows", DCOP_INTEGER, "6", 2, 1000, NULL, "rows of sensors", DCOP_FIELD(grid_settings, rows)},
    {"columns", DCOP_INTEGER, "9", 2, 1000, NULL, "columns of sensors",
     DCOP_FIELD(grid_settings, columns)},
    {"spacing-m", DCOP_REAL, "10", 1e-3, 1e5, NULL, "the distance between sensors",
     DCOP_FIELD(grid_settings, spacing_m)},
    DCOP_COST_OPTIONS("100"),
    DCOP_SPEED_OPTION,
    {0}};

const dcop_family dcop_sensor_family = {.name = "sensor",
                                        .summary = "a grid of sensors that share out targets",
                                        .citation = DCOP_CITE_NCBB,
                                        .options = options,
                                        .generate = generate};
