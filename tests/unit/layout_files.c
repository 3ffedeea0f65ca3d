#include "check.h"
#include "problems.h"
#include "texts.h"

#include "base/vector.h"

#include <string.h>

static const char agents[] = "VARIABLE 1 Zoë 2\nVARIABLE 2 b 2\n";

static const char *with(const char *key, const char *csv) {
    return words("%s=%s", key, scratch_file("table.csv", csv));
}

TEST(positions_read_alike_however_they_are_saved) {
    const char *const files[] = {
        "agent,x,y\nZoë,1.5,-2\nb,1000,0.25\n",
        "\xef\xbb\xbfsep=;\r\nAgent;X (m);Y (m)\r\nZoë;1,5;-2\r\n;;\r\nb;1000;0,25",
        "Site plan, May\n\ny\tAGENT\tx\tcolour\n-2\tZo\xeb\t1.5\tred\n# moved\n0.25\tb\t1e3\t\n",
        "\"agent\",\"x\",\"y\",\n \"Zoë\" , \"1,5\", -2,\nb,1000,\"0,25\"\n",
        "agent   x    y\nZoë     1.5  −2\nb       1000 0.25\n",
        "Position of each agent (x, y)\n\nagent,x,y\nZoë,1.5,-2\nb,1000,0.25\n",
        "# agent,y,x\nagent,x,y\n# each agent has x and y\nZoë,1.5,-2\nb,1000,0.25\n",
        "Node y x survey\nagent x y colour\nZoë 1.5 -2 7\nb 1000 0.25 7\n",
        "# agent,y,x\nZoë,-2,1.5\nb,0.25,1000\n",
        " # each agent with its x and y\nZoë,1.5,−2\nb,1000,0.25\n",
        "# no header\nZoe\xcc\x88,1.5,-2\nb,1000,.25\n"};
    for (size_t i = 0; i < DCOP_COUNT(files); i++) {
        dcop_error error;
        dcop_problem *problem = try_text(agents, with("positions", files[i]), &error);
        test_case("%s", files[i]);
        CHECK_OK(problem);
        const dcop_point *at = problem->layout.positions;
        CHECK(at[0].x == 1.5 && at[0].y == -2 && at[1].x == 1000 && at[1].y == 0.25);
        dcop_problem_free(problem);
    }
}

static const char numbered[] = "VARIABLE 0 a0 2\nVARIABLE 1 a1 2\nVARIABLE 2 a2 2\n";

static bool has_note(const dcop_problem *problem, const char *part) {
    for (int i = 0; i < problem->note_count; i++) {
        if (strstr(problem->notes[i], part)) {
            return true;
        }
    }
    return false;
}

TEST(rows_find_their_agents_and_say_how) {
    const char *const cases[][2] = {
        {"10 20\n70.5 25\n30 90\n5 5\n", "further rows are left out"},
        {"y;x\n-;-\n20;10\n25;70,5\n90;30\n", "names no agents"},
        {"2 30 90\n0 10 20\n1 70.5 25\n", "'2' is 'a2'"},
        {"3 30 90\n1 10 20\n2 70.5 25\n", "in the order of their numbers"},
        {"0.0e+00 1.0e+01 2.0e+01\n1.0e+00 7.05e+01 2.5e+01\n2.0e+00 3.0e+01 9.0e+01\n",
         "by the numbers"},
        {"10 20 0\n70.5 25 4\n30 90 0\n", "taken for heights"},
        {"0 10 20 1\n1 70.5 25 4\n2 30 90 0\n", "heights"},
        {"NAME: three\nNODE_COORD_SECTION\n1 10 20\n2 70.5 25\n3 30 90\nEOF\n", "no known header"},
        {"wer,rechts,hoch\na0,10,20\na1,70.5,25\na2,30,90\n", "no known header"},
        {"wer,Ost (km),Nord (km)\na0,.01,.02\na1,.0705,.025\na2,.03,.09\n", "units that it names"},
        {"x,y,wer\n30,90,a2\n10,20,a0\n70.5,25,a1\n", "only the columns"},
        {"1 10 20\n2 70.5 25\n3 30 90\n EOF \n\n", "no known header"},
        {"$n0 set X_ 10; $n0 set Y_ 20\n$n1 set X_ 70.5; $n1 set Y_ 25\n"
         "$n2 set X_ 30; $n2 set Y_ 90\n",
         "by the numbers"},
        {"mac,x,y,z\nfe-a,10,20,0\nfe-b,70.5,25,1\nfe-c,30,90,2\n", "in the order of the rows"},
        {"Node ID,PosX,Y coord\n,[cm],[cm]\nn0,1000,2000\nn1,7050,2500\nn2,3000,9000\nn3,0,0\n",
         "1 more nodes"},
        {"id,x_km,y_km\n0,0.01,0.02\n1,0.0705,0.025\n2,0.03,0.09\n", "by the numbers"},
        {"set val(x) 500\n$n(1) set X_ 70.5 ;# door\n$n(1) set Y_ 25\n$n(0) set X_ 10\n$n(0) set "
         "Y_ 20\n"
         "$n(2) set Y_ 90\n$n(2) set X_ 30\n$ns at 1 \"$n(0) setdest 1 1 1\"\n",
         "moves"}};
    const dcop_point wanted[] = {{10, 20, 0}, {70.5, 25, 0}, {30, 90, 0}};
    for (size_t i = 0; i < DCOP_COUNT(cases); i++) {
        dcop_error error;
        dcop_problem *problem = try_text(numbered, with("positions", cases[i][0]), &error);
        test_case("%s", cases[i][0]);
        CHECK_OK(problem);
        for (int node = 0; node < 3; node++) {
            CHECK_NEAR(problem->layout.positions[node].x, wanted[node].x, 1e-9);
            CHECK_NEAR(problem->layout.positions[node].y, wanted[node].y, 1e-9);
        }
        CHECK(has_note(problem, cases[i][1]));
        dcop_problem_free(problem);
    }
    check_refusal(numbered, with("positions", "0 1 1\n1 2 9\n3 7 4\n"), "no agent '3'");
}

/* At 60 degrees north, a degree of longitude is half of one of latitude, which is 111,195 m. */
TEST(degrees_become_metres) {
    const char *const files[] = {
        "agent,lat,lon\na0,60,10\na1,60.001,10\na2,60,10.002\n",
        "Longitude (°),Latitude (°)\n179.999,60\n179.999,60.001\n-179.999,60\n",
        "id,x,y\n,deg,deg\n0,10,60\n1,10,60.001\n2,10.002,60\n",
        "id,decimalLongitude,LAT_WGS84\n0,10,60\n1,10,60.001\n2,10.002,60\n",
        "a0 60 10\na1 60.001 10\na2 60 10.002\n",
        "-120,60\n-120,60.001\n-119.998,60\n"};
    for (size_t i = 0; i < DCOP_COUNT(files); i++) {
        dcop_error error;
        dcop_problem *problem = try_text(numbered, with("positions", files[i]), &error);
        test_case("%s", files[i]);
        CHECK_OK(problem);
        const dcop_point *at = problem->layout.positions;
        CHECK_NEAR(at[1].y - at[0].y, 111.195, 0.01);
        CHECK_NEAR(at[2].x - at[0].x, 111.195, 0.01);
        CHECK(has_note(problem, "degrees"));
        dcop_problem_free(problem);
    }
}

TEST(links_read_alike_under_any_ids_and_units) {
    const char *const files[] = {"source,target,weight\na0,a1,12\na2,a1,7.5\n", "0 1 12\n2 1 7.5\n",
                                 "node1,node2,delay (s)\n1,2,0.012\n3,2,0.0075\n",
                                 "von,nach,Zeit (s)\n1,2,0.012\n3,2,0.0075\n",
                                 "src;dst;latency\n;;µs\na0;a1;12000\na2;a1;7500\na2;a3;1\n"};
    for (size_t i = 0; i < DCOP_COUNT(files); i++) {
        dcop_error error;
        dcop_problem *problem = try_text(numbered, with("links", files[i]), &error);
        test_case("%s", files[i]);
        CHECK_OK(problem);
        const dcop_link *links = problem->layout.links;
        CHECK(problem->layout.link_count == 2 && links[0].a == 0 && links[1].b == 2);
        CHECK(links[0].time == 12000000 && links[1].time == 7500000);
        dcop_problem_free(problem);
    }
}

TEST(links_may_repeat_at_the_same_time) {
    dcop_error error;
    dcop_problem *problem = try_text(
        agents, with("links", "From a to b in ms\nMS;B;A\n0;b;b\n2,5;Zoë;b\n2,5;b;Zoë\n"), &error);
    CHECK_OK(problem);
    CHECK(problem->layout.link_count == 1 && !problem->layout.positions);
    CHECK_EQUAL(problem->layout.links[0].time, 2500000);
    dcop_problem_free(problem);
}

TEST(doubtful_tables_are_refused_with_the_cause) {
    const char *const cases[][3] = {
        {"positions", "agent,x,y\nZoë,1,5,2,5\n", "table.csv:2: the row has 5 cells"},
        {"positions", "agent;x;y\nZoë;1,5;2\nb;1.200;3\n", ":3: '1.200' is ambiguous"},
        {"positions", "agent,x,y\nZoë,\"1,200\",2\nb,1,3\n", ":2: '1,200' is ambiguous"},
        {"positions", "agent,x,y\nZoe,1,2\n",
         ":2: the problem has no agent 'Zoe'; the nearest known name is 'Zoë'"},
        {"positions", "agent,x,y\nb,1,2\nb,1,2\n", ":3: 'b' is given a position twice"},
        {"positions", "agent,x,y\nb,1,2\n", "table.csv: 'Zoë' has no position"},
        {"positions", "agent,x,y\nb,1,nan\n", "'nan' is not a number"},
        {"positions", "agent,x,y\nb,1\n", "needs each of agent,x,y"},
        {"positions", "agent,x,y\n\"b,1,2\n", "a quote is not closed"},
        {"positions", "agent,lat,lon\nb,91,2\nZoë,1,2", ":2: there is no place at latitude 91"},
        {"positions", "agent,lat,x\nb,1,2\n", "only one is in degrees"},
        {"links", "delay,von,nach\n3,1,2\n", ":1: this is neither a row nor a header"},
        {"positions", "id,x\n0,5\n1,7\n", ":1: this is neither a row nor a header"},
        {"positions", "100 2 3\n250 4 5\n", "may be id,x,y or x,y,z"},
        {"positions", "who,when,u,v\nb,1,2,3\nZoë,1,2,3\n",
         ":1: this is neither a row nor a header"},
        {"positions", "$n0 set X_ $left\n", ":1: '$left' is not a number"},
        {"links", "Zoë,b,1o\nb,Zoë,10\n", "table.csv:1"},
        {"links", "a,b,ms\nZoë,b,1\na,b,ms\nZoë,b,1\n", ":3: 'ms' is not a number"},
        {"links", "a,b,ms\nZoë,b,-1\n", ":2: the time of a link"},
        {"links", "a,b,ms\nZoë,b,1\nb,Zoë,2\n", "table.csv: the link between 'Zoë' and 'b'"}};
    for (size_t i = 0; i < DCOP_COUNT(cases); i++) {
        check_refusal(agents, with(cases[i][0], cases[i][1]), cases[i][2]);
    }
}
