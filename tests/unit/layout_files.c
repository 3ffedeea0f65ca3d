#include "check.h"
#include "problems.h"
#include "texts.h"

#include "base/random.h"
#include "base/vector.h"
#include "model/geometry.h"
#include "model/moves.h"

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

static dcop_problem *read_layout(const char *positions, const char *links, const char *more,
                                 dcop_error *error) {
    const char *first = positions ? words("positions=%s ", scratch_file("at.csv", positions)) : "";
    const char *second = links ? words("links=%s ", scratch_file("links.csv", links)) : "";
    test_case("%s\n%s\n%s", positions ? positions : "", links ? links : "", more);
    return try_text(numbered, words("%s%s%s", first, second, more), error);
}

static void check_places(const char *file, const char *more, const char *note,
                         const dcop_point wanted[3]) {
    dcop_error error;
    dcop_problem *problem = read_layout(file, NULL, more, &error);
    CHECK_OK(problem);
    for (int node = 0; node < 3; node++) {
        CHECK_NEAR(dcop_metres(problem->layout.positions[node], wanted[node]), 0, 0.01);
    }
    CHECK(!note || has_note(problem, note));
    dcop_problem_free(problem);
}

TEST(rows_find_their_agents_and_say_how) {
    const char *const cases[][2] = {
        {"10 20\n70.5 25\n30 90\n5 5\n", "such as 'line 4'; they are left out"},
        {"y;x\n-;-\n20;10\n25;70,5\n90;30\n", "names no agents"},
        {"2 30 90\n0 10 20\n1 70.5 25\n", "'2' is 'a2'"},
        {"3 30 90\n1 10 20\n2 70.5 25\n", "in the order of their numbers"},
        {"id x y\n3 30 90\n0 10 20\n1 70.5 25\n", "in the order of their numbers"},
        {"node,x,y\nm3-14,1,1\nm3-2,10,20\nm3-9,30,90\nm3-5,70.5,25\n", "such as 'm3-14'"},
        {"0.0e+00 1.0e+01 2.0e+01\n1.0e+00 7.05e+01 2.5e+01\n2.0e+00 3.0e+01 9.0e+01\n",
         "by the numbers"},
        {"# the three nodes\n10 20 0\n70.5 25 0\n30 90 0\n", "read as x,y,z"},
        {"NAME: three\nDIMENSION : 3\nNODE_COORD_SECTION\n1 10 20\n2 70.5 25\n3 30 "
         "90\nDEMAND_SECTION\n1 5\n",
         "'1' is 'a0'"},
        {"wer,Ost (km),Nord (km)\na0,.01,.02\na1,.0705,.025\na2,.03,.09\n", NULL},
        {"wer,rechts,hoch\n,m,m\na0,10,20\na1,70.5,25\na2,30,90\n", NULL},
        {"# id x (cm) y (cm)\n0 1000\t2000\n1 7050 2500\n2 3000 9000\n", "by the numbers"},
        {"x,y,wer,z,health\n30,90,a2,,red\n10,20,a0\n70.5,25,a1\n", "do not count: 'z', 'health'"},
        {"id,x,y\nsink,0,0\n0,10,20\n2,30,90\n1,70.5,25\n", "such as 'sink'"},
        {"id,x,y\nn3,30,90\nn1,10,20\nsink,0,0\nn2,70.5,25\n", "such as 'sink'"},
        {"id,label,x,y\n1,a2,30,90\n2,a1,70.5,25\n3,a0,10,20\n", "do not count: 'id'"},
        {"# generated, do not edit\n10,20\n70.5,25\n30,90\n", "has no header"},
        {"Survey of nodes, March\n10,20\n70.5,25\n30,90\n", "has no header"},
        {"# positions in m\n0 10 20\n1 70.5 25\n2 30 90\n", "has no header"},
        {"# x_km y_km\n.01,.02\n.0705,.025\n.03,.09\n", NULL},
        {"Survey\nx_km,y_km\n.01,.02\n.0705,.025\n.03,.09\n", NULL},
        {"Plan\nOst (km),Nord (km)\n.01,.02\n.0705,.025\n.03,.09\n", NULL},
        {"#,x,y\n1,10,20\n2,70.5,25\n3,30,90\n", "'1' is 'a0'"},
        {",x,y\n0,10,20\n1,70.5,25\n2,30,90\n", "'0' is 'a0'"},
        {"$n0 set X_ 10; $n0 set Y_ 20\n$n1 set X_ 70.5; $n1 set Y_ 25\n"
         "$n2 set X_ 30; $n2 set Y_ 90\n",
         "by the numbers"},
        {"mac,x,y\nfe-a,10,20\nfe-b,70.5,25\nfe-c,30,90\n", "in the order of the rows"},
        {"Node ID,PosX,Y coord\n,[cm],[cm]\nn0,1000,2000\nn1,7050,2500\nn2,3000,9000\nn3,0,0\n",
         "1 more nodes"},
        {"id,x_km,y_km\n0,0.01,0.02\n1,0.0705,0.025\n2,0.03,0.09\n", "by the numbers"},
        {"time;robot_id;robot_x;robot_y\n0;0;10;20\n0;1;70.5;25\n1;0;11;20\n1;2;30;90\n",
         "later ones are left out"},
        {"set val(x) 500\n$n(1) set X_ 70.5 ;# door\n$n(1) set Y_ 25\n$n(0) set X_ 10\n"
         "$n(0) set Y_ 20\n$n(2) set Y_ 90\n$n(2) set X_ 30\n$ns at 1 \"$n(0) setdest 1 1 1\"\n",
         "by the numbers"}};
    const dcop_point wanted[] = {{10, 20, 0}, {70.5, 25, 0}, {30, 90, 0}};
    for (size_t i = 0; i < DCOP_COUNT(cases); i++) {
        check_places(cases[i][0], "", cases[i][1], wanted);
    }
    check_places("0.01 0.02\n0.0705 0.025\n0.03 0.09\n", "position-unit=km", NULL, wanted);
}

TEST(heights_are_read_in_every_form) {
    const char *const cases[][2] = {
        {"agent,x,y,z\na0,10,20,0\na1,70.5,25,900\na2,30,90,-2\n", ""},
        {"Altitude (km),x,y\n0,10,20\n0.9,70.5,25\n-0.002,30,90\n", ""},
        {"10 20 0\n70.5 25 900\n30 90 -2\n", ""},
        {"0 10 20 0\n1 70.5 25 900\n2 30 90 -2\n", ""},
        {"x y z\n1000 2000 0\n7050 2500 90000\n3000 9000 -200\n", "position-unit=cm"},
        {"EDGE_WEIGHT_TYPE: EUC_3D\nNODE_COORD_SECTION\n1 10 20 0\n2 70.5 25 900\n3 30 90 "
         "-2\nEOF\n",
         ""},
        {"$n0 set X_ 10; $n0 set Y_ 20\n$n1 set Z_ 900; $n1 set X_ 70.5; $n1 set Y_ 25\n"
         "$n2 set X_ 30; $n2 set Y_ 90; $n2 set Z_ -2\n",
         ""}};
    for (size_t i = 0; i < DCOP_COUNT(cases); i++) {
        check_places(cases[i][0], cases[i][1], NULL,
                     (dcop_point[]){{10, 20, 0}, {70.5, 25, 900}, {30, 90, -2}});
    }
}

/* At 60 degrees north, a degree of longitude is half of one of latitude, which is 111,195 m. Each
 * file that does not say that it is in degrees is first refused. */
TEST(degrees_become_metres_once_they_are_stated) {
    const char *const cases[][2] = {
        {"agent,lat,lon\na0,60,10\na1,60.001,10\na2,60,10.002\n", ""},
        {"Longitude (°),Latitude (°)\n179.999,60\n179.999,60.001\n-179.999,60\n", ""},
        {"id,x,y\n,deg,deg\n0,10,60\n1,10,60.001\n2,10.002,60\n", ""},
        {"id,decimalLongitude,LAT_WGS84\n0,10,60\n1,10,60.001\n2,10.002,60\n", ""},
        {"EDGE_WEIGHT_TYPE : GEO\nNODE_COORD_SECTION\n1 60 10.30\n2 60.0006 10.30\n3 60 10.3012\n",
         ""},
        {"EDGE_WEIGHT_TYPE: GEOM\nNODE_COORD_SECTION\n1 60 10.3\n2 60.001 10.3\n3 60 10.302\n", ""},
        {"id,x,y\n0,10,60\n1,10,60.001\n2,10.002,60\n", "position-unit=deg"},
        {"a0 60 10\na1 60.001 10\na2 60 10.002\n", "position-unit=lat-lon"},
        {"id,y,x\n0,60,10\n1,60.001,10\n2,60,10.002\n3,0,0\n", "position-unit=deg"},
        {"a0 10 60\na1 10 60.001\na2 10.002 60\n", "position-unit=lon-lat"},
        {"60,-120\n60.001,-120\n60,-119.998\n", "position-unit=lat-lon"},
        {"$n0 set X_ 10; $n0 set Y_ 60\n$n1 set X_ 10; $n1 set Y_ 60.001\n"
         "$n2 set X_ 10.002; $n2 set Y_ 60\n",
         "position-unit=deg"}};
    for (size_t i = 0; i < DCOP_COUNT(cases); i++) {
        if (*cases[i][1]) {
            check_refusal(numbered, with("positions", cases[i][0]), "looks like degrees");
        }
        check_places(cases[i][0], cases[i][1], "degrees",
                     (dcop_point[]){{0, 0, 0}, {0, 111.195, 0}, {111.195, 0, 0}});
    }
    check_refusal(numbered, with("positions", "x,y\n13.405,52.52\n11.582,48.135\n6.96,50.938\n"),
                  "looks like degrees");
    check_refusal(numbered,
                  words("%s position-unit=lat-lon", with("positions", "y,x\n1,2\n3,4\n5,6")),
                  "either column could be the latitude");
    check_places("x,y\n60,10\n60.1,10\n60,10.2\n", "position-unit=m", NULL,
                 (dcop_point[]){{60, 10, 0}, {60.1, 10, 0}, {60, 10.2, 0}});
}

TEST(moves_take_the_unit_and_the_height) {
    dcop_error error;
    dcop_problem *problem = read_layout(
        "$n0 set X_ 10; $n0 set Y_ 60\n$n1 set X_ 10; $n1 set Y_ 60.001\n$n2 set X_ 10.002; $n2 "
        "set Y_ 60\n"
        "$n3 set X_ 10; $n3 set Y_ 60\n$ns at 1 \"$n3 setdest 10 60 1\"\n"
        "$ns at 2 \"$n0 setdest 10.002 60 3\"\n$ns at 3 \"$n1 setdest 10 60.002 40 5\"\n"
        "$ns at 4 \"$n2 set Y_ 60.001\"\n$ns at 5 \"$n2 set Z_ 7\"\n",
        NULL, "position-unit=deg", &error);
    CHECK_OK(problem);
    const dcop_moves *moves = problem->moves;
    CHECK(moves->count == 4 && !moves->fault);
    const dcop_move *move = moves->items;
    CHECK(fabs(move[0].to.x - 111.195) < 0.01 && isnan(move[0].to.z) && move[0].speed_mps == 3);
    CHECK(fabs(move[1].to.y - 222.39) < 0.01 && move[1].to.z == 40 && move[1].speed_mps == 5);
    CHECK(isnan(move[2].to.x) && fabs(move[2].to.y - 111.195) < 0.01 && isnan(move[2].to.z));
    CHECK(isnan(move[3].to.x) && isnan(move[3].to.y) && move[3].to.z == 7 && move[3].node == 2);
    dcop_problem_free(problem);
}

TEST(links_read_alike_under_any_ids_and_units) {
    const char *const from_one = "id x y\n1 0 0\n2 9 0\n3 0 9\n";
    const char *const cases[][2] = {
        {"source,target,weight\na0,a1,12\na2,a1,7.5\n"},
        {"0 1 12\n2 1 7.5\n"},
        {"a,b,ms\n0,1.0,12\n1,2.0,7.5\n"},
        {"a,b,time\n0,1,12\n2,1,7.5\n"},
        {"node1,node2,delay (s)\n1,2,0.012\n3,2,0.0075\n"},
        {"von,nach,Zeit (s)\n1,2,0.012\n3,2,0.0075\n"},
        {"# src dst delay_us\n0 1 12000\n1 2 7500\n"},
        {"# src dst delay_s\n0,1,0.012\n1,2,0.0075\n"},
        {"# columns: src,dst,delay_s\n0 1 0.012\n1 2 0.0075\n"},
        {"Source,Target,Weight,time_ms\n0,1,1,12\n1,2,1,7.5\n"},
        {"van,naar,tijd (ms)\n0,1,12\n1,2,7.5\n"},
        {"src,dst,Round-trip delay (ms)\n0,1,24\n1,2,15\n"},
        {"# von nach Zeit_s\n0 1 0.012\n1 2 0.0075\n"},
        {"src;dst;latency\n;;µs\na0;a1;12000\na2;a1;7500\na2;a3;1\n"},
        {"time,src,dst,rtt,pdr\n1500,0,1,24,1\n1510,1,2,15,0.5\n"},
        {"src,dst,ms\n0,1,11\n1,0,13\n1,2,7.5\n"},
        {"a,b,ms\n0,1,3\n1,2,12\n2,3,7.5\n", from_one},
        {"a,b,ms\nm0,m1,3\nm1,m2,12\nm2,m3,7.5\n", from_one},
        {"a,b,ms\na0,a1,12\na1,a2,7.5\n", from_one},
        {"a,b,ms\n1,2,12\n2,3,7.5\n", "agent,x,y\na0,0,0\na1,9,0\na2,0,9\n"},
        {"a,b,ms\nhall,lab,12\nlab,attic,7.5\n", "room,x,y\nhall,0,0\nlab,9,0\nattic,0,9\n"}};
    for (size_t i = 0; i < DCOP_COUNT(cases); i++) {
        dcop_error error;
        dcop_problem *problem = read_layout(cases[i][1], cases[i][0], "", &error);
        CHECK_OK(problem);
        const dcop_link *links = problem->layout.links;
        CHECK(problem->layout.link_count == 2 && links[0].a == 0 && links[1].b == 2);
        CHECK(links[0].time == 12000000 && links[1].time == 7500000);
        dcop_problem_free(problem);
    }
    dcop_error error;
    CHECK(!read_layout(from_one, "a,b,ms\n0,1,12\n1,2,7.5\n", "", &error));
    CHECK_CONTAINS(error.message,
                   "links.csv:2: the problem has no agent '0', by the ids of the positions");
}

/* Any order of columns and rows, among columns that must not count, under any separator. */
TEST(shuffled_tables_give_the_same_places) {
    const char *const titles[] = {"Node ID",   "pos_x", "Y (m)",  "height",
                                  "timestamp", "speed", "x_error"};
    dcop_random random = {25};
    for (int trial = 0; trial < 300; trial++) {
        int order[] = {0, 1, 2, 3, 4, 5, 6}, first = dcop_random_below(&random, 50);
        for (int i = 6; i > 0; i--) {
            int other = dcop_random_below(&random, i + 1), kept = order[i];
            order[i] = order[other];
            order[other] = kept;
        }
        char separator = ",;\t|"[trial % 4];
        const char *text = trial % 3 ? "" : "Survey 7, with x and y\n\n";
        for (int i = 0; i < 7; i++) {
            text = words("%s%s%c", text, titles[order[i]], i < 6 ? separator : '\n');
        }
        dcop_point wanted[3];
        for (int row = 0; row < 3; row++) {
            int node = (row + trial) % 3;
            double cells[7] = {3 + first + node * (1 + trial % 5)};
            for (int i = 1; i < 7; i++) {
                cells[i] = (double)dcop_random_below(&random, 4000) / 4 - 500;
            }
            wanted[node] = (dcop_point){cells[1], cells[2], cells[3]};
            for (int i = 0; i < 7; i++) {
                text = words("%s%g%c", text, cells[order[i]], i < 6 ? separator : '\n');
            }
        }
        check_places(text, "", NULL, wanted);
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

TEST(doubtful_positions_are_refused_with_the_cause) {
    const char *const cases[][2] = {
        {"agent,x,y\nZoë,1,5,2,5\n", "table.csv:2: the row has 5 cells"},
        {"node id x y charge\nZoë 1 2 97\n", ":2: the row has 4 cells"},
        {"agent;x;y\nZoë;1,5;2\nb;1.200;3\n", ":3: '1.200' is ambiguous"},
        {"agent,x,y\nZoë,\"1,200\",2\nb,1,3\n", ":2: '1,200' is ambiguous"},
        {"agent,x,y\nb,3,4\nZoe,1,2\n",
         ":3: the problem has no agent 'Zoe'; the nearest known name is 'Zoë'"},
        {"agent,x,y\nB,3,4\nZOE,1,2\n", ":2: the problem has no agent 'B'"},
        {"agent,x,y\nb,1,2\nb,1,2\n", ":3: 'b' is given a position twice"},
        {"agent,x,y\nb,1,2\n", "table.csv: the file has 1 nodes for 2 agents"},
        {"agent,x,y\nb,1,nan\n", ":2: 'nan' is not a number"},
        {"agent,x,y\nb,1\n", ":2: cell 3 of the row is empty"},
        {"agent,x,y\n\"b,1,2\n", "a quote in it is not closed"},
        {"agent,x,y\nZoë,3,4\n\"b,1,2\n", ":3: a quote is not closed"},
        {"agent,lat,lon\nb,91,2\nZoë,1,2", ":2: there is no place at latitude 91"},
        {"agent,lat,x\nb,1,2\nZoë,3,4\n", "x and y need the same unit"},
        {"x_km,y\n1,2\n3,4\n", "x and y need the same unit"},
        {"x_km,y_km,z\n1,2,5\n3,4,0\n", "the heights need a unit"},
        {"Breite (°),Länge (°)\n48,11\n49,12\n", "either column could be the latitude"},
        {"id,x\n0,5\n1,7\n", ":1: no title says which are x and y"},
        {"node,heat,damp\nb,21,40\nZoë,22,45\n", ":1: no title says"},
        {"# node,heat,damp\nb,21,40\nZoë,22,45\n", ":1: no title says"},
        {"who,when,u,v\nb,1,2,3\nZoë,1,2,3\n", ":1: no title says"},
        {"charge,x,y\n97,1,2\n40,3,4\n", "which are the ids"},
        {"t,x,y\n0,1,2\n1,3,4\n", "which are the ids"},
        {"100 2 3\n250 4 5\n", "may be x,y,z, or hold ids"},
        {"0.0 2 3\n0.5 4 5\n", "hold ids or times"},
        {"7.5 2 0\n4.5 9 1\n", "hold ids or times"},
        {"id,x,y\ngw1,0,0\nn1,5,5\nn2,9,9\n", "no agent 'gw1'"},
        {"0 0.0 2 3\n1 0.0 4 5\n", "may be id,x,y,z or id,time,x,y"},
        {"0,1\n5,6\n7,8\n", "pandas' header"},
        {"0 1 2 60 3 4\n0 5 6 60 7 8\n", "BonnMotion"},
        {"<fcd-export>\n<vehicle x=\"1\" y=\"2\"/>\n", "is XML; positions are read from"},
        {"$n0 set X_ $left\n", ":1: '$left' is not a number"},
        {"id,lat,lon\ngw,,\nZoë,52.5,13.4\nb,48.1,11.5\n", ":2: cell 3 of the row is empty"},
        {"latitude (rad),longitude (rad)\n0.9,0.2\n0.8,0.2\n", "no title says"},
        {"lat,ns,lon,ew\n51,N,0.1,W\n51,N,0.1,E\n", "'ns' may be a coordinate"},
        {"lat,lon,x,y\n51,1,0,1\n52,1,1,0\n", "'lon' may be a coordinate"},
        {"x,y,Altitude (m AGL)\n5,1,0\n6,1,900\n", "may be a coordinate"},
        {"0 12.5 10 20\n1 12.7 70 25\n2 13.4 130 40\n", "id,time,x,y"},
        {"x,y,OSD.height [ft]\n5,1,0\n6,1,900\n", "may be a coordinate"},
        {"x,y,alt_rel\n5,1,0\n6,1,900\n", "may be a coordinate"}};
    for (size_t i = 0; i < DCOP_COUNT(cases); i++) {
        check_refusal(agents, with("positions", cases[i][0]), cases[i][1]);
    }
}

TEST(doubtful_links_are_refused_with_the_cause) {
    const char *const cases[][2] = {
        {"a,b,ms\nZoë,b,1\n#REF!,b,oh\n", ":3: 'oh' is not a number"},
        {"src,dst,delay (min)\n0,1,2\n", "that 'delay (min)' is one"},
        {"src,dst,time\n0,1,1700000000\n", "that 'time' is one"},
        {"delay,von,nach\n3,1,2\n", ":1: a header must name"},
        {"src,dst,pdr\n0,1,0.6\n", ":1: a link needs a time, and nothing shows that 'pdr'"},
        {"# src dst rssi\n0 1 70\n", ":1: a link needs a time"},
        {"# src dst packet loss\n0 1 0.2\n", ":2: the row has 3 cells"},
        {"time,src,dst\n1500,0,1\n", "nothing shows that 'time'"},
        {"src,dst,time,rssi\n0,1,1500,-70\n", "a link needs a time"},
        {"src,dst,timestamp_ms\n0,1,1500\n", "a link needs a time"},
        {"{\"node_count\": 2}\ndatetime,src,dst,channel,mean_rssi,pdr\n2017-01-03,0,1,11,-70,0.9\n",
         "links are read from"},
        {"src,dst,bandwidth (Mb/s)\n0,1,54\n", "that 'bandwidth (Mb/s)' is one"},
        {"src,dst,uptime (s)\n0,1,54\n", "that 'uptime (s)' is one"},
        {"# n1 n2 pdr\n0 1 0.9\n", "that 'pdr' is one"},
        {"timestamp,node,latency_ms\n0,1,12\n", "two ends"},
        {"seq,dst,rtt\n0,1,12\n", "two ends"},
        {"a,b,ms\nZoë,b,NA\nb,Zoë,1\n", ":2: 'NA' is not a number"},
        {"# the delays are in seconds\n0 1 0.2\n", "links are read from"},
        {"7,8,1.2 s\n8,7,5\n", "that '1.2 s' is one"},
        {"0 1\n", "its time"},
        {"Zoë,b,1o\nb,Zoë,10\n", "table.csv:1"},
        {"a,b,ms\nZoë,b,1o\nb,Zoë,10\n", "table.csv:2"},
        {"a,b,ms\nZoë,b,1\na,b,ms\nZoë,b,1\n", ":3: 'ms' is not a number"},
        {"a,b,ms\nZoë,b,-1\n", ":2: the time of a link"},
        {"a,b,ms\nZoë,b,1\nZoë,b,2\n", ":3: the link from 'Zoë' to 'b' has had another"}};
    for (size_t i = 0; i < DCOP_COUNT(cases); i++) {
        check_refusal(agents, with("links", cases[i][0]), cases[i][1]);
    }
}
