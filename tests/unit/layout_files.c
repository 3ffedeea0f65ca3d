#include "check.h"
#include "problems.h"
#include "texts.h"

#include "base/vector.h"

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
         ":2: the problem has no agent 'Zoe'; the nearest name is 'Zoë'"},
        {"positions", "agent,x,y\nb,1,2\nb,1,2\n", ":3: 'b' is given a position twice"},
        {"positions", "agent,x,y\nb,1,2\n", "table.csv: 'Zoë' has no position"},
        {"positions", "agent,x,y\nb,1,nan\n", "'nan' is not a number"},
        {"positions", "agent,x,y\nb,1\n", "needs each of agent,x,y"},
        {"positions", "agent,x,y\n\"b,1,2\n", "a quote is not closed"},
        {"positions", "agent,lat,lon\nb,1,2\n", "no header with the columns agent,x,y"},
        {"links", "a,b,ms\nZoë,b,1\na,b,ms\nZoë,b,1\n", ":3: 'ms' is not a number"},
        {"links", "a,b,ms\nZoë,b,-1\n", ":2: the time of a link"},
        {"links", "a,b,ms\nZoë,b,1\nb,Zoë,2\n", "table.csv: the link between 'Zoë' and 'b'"}};
    for (size_t i = 0; i < DCOP_COUNT(cases); i++) {
        check_refusal(agents, with(cases[i][0], cases[i][1]), cases[i][2]);
    }
}
