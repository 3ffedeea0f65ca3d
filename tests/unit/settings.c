#include "check.h"

#include "base/settings.h"
#include "base/units.h"
#include "base/vector.h"

static const dcop_option options[] = {{"rounds", DCOP_INTEGER, "100", 1, 1e9, NULL, "rounds"},
                                      {"chance", DCOP_REAL, "0.7", 0, 1, NULL, "a probability"},
                                      {"locking", DCOP_SWITCH, "on", 0, 0, NULL, "a switch"},
                                      {"variant", DCOP_CHOICE, "B", 0, 0, "A|B|C", "a choice"},
                                      {"label", DCOP_TEXT, NULL, 0, 0, NULL, "absent by default"},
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
