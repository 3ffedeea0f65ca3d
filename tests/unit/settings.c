#include "check.h"
#include "problems.h"

#include "algorithms/registry.h"
#include "base/settings.h"
#include "base/units.h"
#include "base/vector.h"
#include "experiment/method.h"
#include "formats/formats.h"
#include "formats/text.h"
#include "generators/family.h"
#include "network/radio.h"
#include "network/registry.h"
#include "planners/registry.h"
#include "tables/wire.h"

static const dcop_option options[] = {
    {"rounds", DCOP_INTEGER, "100", 1, 1e9, NULL, .help = "rounds"},
    {"chance", DCOP_REAL, "0.7", 0, 1, NULL, .help = "a probability"},
    {"locking", DCOP_SWITCH, "on", 0, 0, NULL, .help = "a switch"},
    {"variant", DCOP_CHOICE, "B", 0, 0, "A|B|C", .help = "a choice"},
    {"label", DCOP_TEXT, NULL, 0, 0, NULL, .help = "absent by default"},
    {0}};

TEST(spellings_of_one_value_resolve_and_hash_alike) {
    const char *const spellings[] = {"rounds=1e2", "chance=.70", "locking=YES", "variant=b"};
    dcop_error error;
    dcop_settings given = {0}, typed = {0}, defaults = {0};
    for (size_t i = 0; i < DCOP_COUNT(spellings); i++) {
        CHECK_OK(dcop_settings_parse(&given, spellings[i], &error));
    }
    CHECK_OK(dcop_settings_resolve(options, &given, &typed, &error));
    CHECK_OK(dcop_settings_resolve(options, NULL, &defaults, &error));
    CHECK_EQUAL(typed.count, defaults.count);
    for (size_t i = 0; i < typed.count; i++) {
        CHECK_TEXT(typed.items[i].text, dcop_setting_text(&defaults, typed.items[i].key));
    }
    CHECK_EQUAL(dcop_setting_integer(&typed, "rounds"), 100);
    CHECK_EQUAL(dcop_setting_integer(&typed, "variant"), 1);
    CHECK(dcop_setting_on(&typed, "locking") && !dcop_setting_text(&typed, "label"));
    dcop_settings_free(&given);
    dcop_settings_free(&typed);
    dcop_settings_free(&defaults);
}

TEST(bad_values_and_keys_name_their_place) {
    const char *const cases[][3] = {{"rounds", "1.5", "s.yaml:7: rounds must be a whole number"},
                                    {"chance", "nan", "from 0 to 1, not 'nan'"},
                                    {"chance", "0,5", "not '0,5'"},
                                    {"variant", "D", "one of A|B|C"},
                                    {"ruonds", "3", "nearest known key is 'rounds'"}};
    const dcop_option *tables[] = {options};
    for (size_t i = 0; i < DCOP_COUNT(cases); i++) {
        dcop_error error;
        dcop_settings given = {0}, resolved = {0};
        CHECK_OK(dcop_settings_set_at(&given, cases[i][0], cases[i][1], "s.yaml", 7, &error));
        CHECK(!dcop_settings_check(&given, tables, 1, &error) ||
              !dcop_settings_resolve(options, &given, &resolved, &error));
        CHECK_CONTAINS(error.message, cases[i][2]);
        CHECK_EQUAL(error.fault, DCOP_BAD_INPUT);
        dcop_settings_free(&given);
        dcop_settings_free(&resolved);
    }
}

TEST(sizes_and_durations_take_units) {
    double number;
    CHECK(dcop_parse_size("1.5G", &number) && number == 1610612736);
    CHECK(dcop_parse_duration("10m", &number) && number == 600);
    CHECK(!dcop_parse_size("4 gigs", &number) && !dcop_parse_duration("-1s", &number));
    CHECK_TEXT(dcop_size_label(1610612736).text, "1.5 GiB");
}

typedef struct {
    bool flag, second;
    enum { RED, GREEN, BLUE } colour;
    int count;
    int64_t large;
    double share, absent;
    const char *word;
} every_kind;

TEST(rows_fill_their_own_fields) {
    const dcop_option rows[] = {
        {"flag", DCOP_SWITCH, "off", 0, 0, NULL, "", DCOP_FIELD(every_kind, flag)},
        {"pair", DCOP_CHOICE, "b", 0, 0, "a|b", "", DCOP_FIELD(every_kind, second)},
        {"colour", DCOP_CHOICE, "red", 0, 0, "red|green|blue", "", DCOP_FIELD(every_kind, colour)},
        {"count", DCOP_INTEGER, "-3", -9, 9, NULL, "", DCOP_FIELD(every_kind, count)},
        {"large", DCOP_INTEGER, "0", 0, 1e18, NULL, "", DCOP_FIELD(every_kind, large)},
        {"share", DCOP_REAL, "0.25", 0, 1, NULL, "", DCOP_FIELD(every_kind, share)},
        {"absent", DCOP_REAL, NULL, 0, 1, NULL, "", DCOP_FIELD(every_kind, absent)},
        {"word", DCOP_CHOICE, "x", 0, 0, "x|y", "", DCOP_FIELD(every_kind, word)},
        {"other", DCOP_REAL, "1", 0, 1, NULL, "", DCOP_FIELD(dcop_point, y)},
        {0}};
    dcop_error error;
    dcop_settings given = {0}, resolved = {0};
    parse_words(&given, "flag=yes colour=Blue large=9007199254740993 word=Y");
    CHECK_OK(dcop_settings_resolve(rows, &given, &resolved, &error));
    every_kind read = {.absent = -1};
    DCOP_READ_SETTINGS(&resolved, every_kind, &read);
    CHECK(read.flag && read.second && read.colour == BLUE && read.count == -3);
    CHECK(read.large == 9007199254740993 && read.share == 0.25 && read.absent == -1);
    CHECK_TEXT(read.word, "y");
    dcop_settings_free(&given);
    dcop_settings_free(&resolved);
}

/* A row with no field would be accepted, and then ignored. */
static void check_fields(const dcop_option *rows) {
    for (const dcop_option *row = rows; row && row->name; row++) {
        bool is_read_by_key = dcop_is_among(row->name, "anytime aam-contexts");
        CHECK_THAT(row->field.owner || is_read_by_key, "'%s' has no field", row->name);
    }
    dcop_error error;
    CHECK_OK(dcop_options_check_fields(rows, &error));
}

TEST(a_field_must_hold_every_value_of_its_row) {
    const dcop_option rows[] = {
        {"a", DCOP_REAL, "1", 0, 9, NULL, "", DCOP_FIELD(every_kind, count)},
        {"b", DCOP_INTEGER, "1", 0, 5e9, NULL, "", DCOP_FIELD(every_kind, count)},
        {"c", DCOP_TEXT, "1", 0, 0, NULL, "", DCOP_FIELD(every_kind, share)},
        {"d", DCOP_CHOICE, "x", 0, 0, "x|y|z", "", DCOP_FIELD(every_kind, flag)}};
    for (size_t i = 0; i < DCOP_COUNT(rows); i++) {
        dcop_error error;
        CHECK(!dcop_options_check_fields((dcop_option[]){rows[i], {0}}, &error));
        CHECK_CONTAINS(error.message, words("'%s' has values", rows[i].name));
    }
}

TEST(every_built_in_row_has_a_field) {
    check_fields(dcop_run_options);
    check_fields(dcop_wire_options);
    check_fields(dcop_file_options);
    for (int i = 0; dcop_algorithms[i]; i++) {
        check_fields(dcop_algorithms[i]->options);
    }
    for (int i = 0; dcop_planners[i]; i++) {
        check_fields(dcop_planners[i]->options);
    }
    for (int i = 0; dcop_networks[i]; i++) {
        check_fields(dcop_networks[i]->options);
    }
    for (int i = 0; dcop_families[i]; i++) {
        check_fields(dcop_families[i]->options);
    }
}

/* These two stand for keys that a release adds after a plugin has taken them. */
TEST(a_built_in_setting_yields_its_key_to_a_plugin) {
    const dcop_option rows[] = {
        {"routing", DCOP_REAL, "0.5", 0, 9, NULL, "", DCOP_FIELD(dcop_point, x)},
        {"speed-mps", DCOP_REAL, "7", 0, 9, NULL, "", DCOP_FIELD(dcop_point, y)},
        {0}};
    dcop_error error;
    dcop_settings given = {0}, resolved = {0};
    parse_words(&given, "routing=3 profile=802.11g");
    dcop_method method = {.algorithm = &(dcop_algorithm){.name = "mine", .options = rows},
                          .network = &dcop_ns3_network,
                          .settings = &given};
    dcop_effective_method effective;
    CHECK_OK(dcop_method_resolve(&method, &effective, &resolved, &error));
    dcop_point own = {0};
    dcop_radio radio;
    DCOP_READ_SETTINGS(&resolved, dcop_point, &own);
    CHECK_OK(dcop_radio_read(&resolved, &radio, &error));
    CHECK(own.x == 3 && own.y == 7 && !radio.beyond_estimate);
    CHECK(radio.routing == DCOP_STATIC_ROUTES && radio.speed_mps == 2 &&
          radio.profile == DCOP_WIFI_G);
    dcop_settings_free(&given);
    dcop_settings_free(&resolved);
}
