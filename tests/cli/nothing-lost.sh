#!/bin/sh
# No output replaces an input or a database, readers and campaigns leave each other alone, and the
# limits hold in every command.
# shellcheck source=../support/store.sh
. "$(dirname "$0")/../support/store.sh"

dcopnet generate random --agents 4 -o p.json
printf 'x,y\n0,0\n10,0\n0,20\n30,30\n' >at.csv
printf 'instances: {files: p.json}\nseeds: 3\ntrees: [h1, h2]\n' >s.yaml
runs 6 s.yaml --db r.db
ln -s p.json link.json
cksum p.json at.csv s.yaml r.db >before

refuses 2 "would overwrite the input" dcopnet solve p.json --trace ./p.json
refuses 2 "would overwrite the input" dcopnet convert p.json -o link.json
refuses 2 "would overwrite the input" dcopnet tree p.json --positions at.csv --dot at.csv
refuses 2 "would overwrite the input" dcopnet solve p.json --network ns3 --set pcap=p.json
refuses 2 "would overwrite a database" dcopnet solve p.json --perfetto r.db
refuses 2 "would overwrite a database" dcopnet solve p.json --trace r.db-wal
refuses 2 "would overwrite a database" dcopnet solve p.json --network ns3 --set pcap=r.db
ln -s r.db-wal log
refuses 2 "would overwrite a database" dcopnet solve p.json --trace log
refuses 2 "two outputs" dcopnet solve p.json --trace out --picture ./out
for target in p.json radio.yaml r.db new.db; do
    printf 'instances: {files: p.json}\nnetworks: [{name: ns3, pcap: %s}]\n' "$target" >radio.yaml
    refuses 2 "would overwrite" dcopnet run radio.yaml --db new.db
done
cksum p.json at.csv s.yaml r.db | cmp - before

# The problem is absent too, so the output was checked first.
refuses 1 "cannot write typo/t: No such file" dcopnet solve absent --trace typo/t
refuses 1 "cannot write typo/t: No such file" dcopnet solve absent --network ns3 --set pcap=typo/t
ln -s typo/t dangling
refuses 1 "cannot write dangling: No such file" dcopnet solve absent --trace dangling
refuses 1 "Is a directory" dcopnet solve absent --picture .
refuses 1 "the disk is full" dcopnet solve p.json --trace /dev/full
contains refused.out optimal
refuses 1 "the disk is full" dcopnet report r.db -o /dev/full
(ulimit -f 2 && refuses 1 "the disk is full" dcopnet report r.db -o r.html)

# A campaign runs to its end under an open cursor.
python3 - <<'END'
import sqlite3, subprocess
cursor = sqlite3.connect("r.db").execute("SELECT id FROM timings")
cursor.fetchone()
subprocess.run("dcopnet run s.yaml --db r.db --set seeds=4".split(), check=True, timeout=300)
assert len(cursor.fetchall()) == 5
END
answers r.db "SELECT count(*) FROM results" 8

# With a rollback journal, as an older dcopnet left it, the campaign waits and says so.
cp r.db old.db
sqlite3 old.db "PRAGMA journal_mode = DELETE" >/dev/null
python3 - <<'END'
import sqlite3, subprocess
cursor = sqlite3.connect("old.db").execute("SELECT id FROM timings")
cursor.fetchone()
campaign = subprocess.Popen("dcopnet run s.yaml --db old.db --set seeds=5".split(), stderr=subprocess.PIPE)
assert b"waiting" in campaign.stderr.readline()
cursor.close()
assert campaign.wait() == 0
END
answers old.db "SELECT count(*) FROM results" 10

# While the second job hangs, the first one's row reaches the database's own file.
printf 'instances: {files: p.json}\nalgorithms: [dpop, {name: faulty, fault: hang}]\n' >hang.yaml
dcopnet run hang.yaml --db hang.db --jobs 1 --plugin "$build_dir/plugins/faulty_plugin.so" >/dev/null 2>&1 &
for _ in $(seq 600); do
    sleep 0.1
    cp hang.db alone.db 2>/dev/null || continue
    [ "$(sqlite3 alone.db "SELECT count(*) FROM results" 2>/dev/null)" != 1 ] || break
done
kill -s KILL $!
wait $! || true
answers alone.db "SELECT count(*) FROM results" 1

# A folder that cannot be written holds a database at rest, and one whose last change is in its log.
mkdir -m 777 free
mkdir sealed
cp r.db sealed/rest.db
sqlite3 r.db "UPDATE timings SET warning = 'logged'" ".system cp r.db r.db-wal sealed"
chmod -R a+rX,a-w sealed
chmod a+rx .
as_reader() {
    if [ "$(id -u)" = 0 ]; then setpriv --reuid=65534 --regid=65534 --clear-groups "$@"; else "$@"; fi
}
count="SELECT count(*) || ' ' || count(warning) AS n FROM results"
if as_reader dcopnet --version >/dev/null 2>&1; then
    at_rest=$(as_reader dcopnet query sealed/rest.db "$count" --format csv | tail -n 1)
    logged=$(as_reader dcopnet query sealed/r.db "$count" --format csv | tail -n 1)
    as_reader dcopnet merge free/all.db sealed/r.db >/dev/null || true
    chmod u+w sealed
    same "$at_rest, $logged" "8 0, 8 8"
    answers free/all.db "$count" "8 8"
else
    chmod u+w sealed
    echo "skipped: no other user can run the program"
fi

# A row's command fails as the row did.
printf 'instances: {family: random, agents: 6, density: 1}\nnetworks: [distance, delay]\nmemory-limit: 1K\n' >tight.yaml
runs 2 tight.yaml --db tight.db
sqlite3 tight.db "SELECT command FROM results WHERE status = 'out-of-memory'" >commands
same "$(grep -c -- '--memory-limit 1024$' commands)" 2
refuses 1 "1 KiB" sh -c "$(tail -n 1 commands)"
runs 1 hang.yaml --db hang.db --plugin "$build_dir/plugins/faulty_plugin.so" --time-limit 500ms
answers hang.db "SELECT status FROM results WHERE command LIKE '% --time-limit 0.5s'" out-of-time

refuses 1 "--memory-limit" dcopnet generate sensor --agents 50000 --memory-limit 1M -o big.json
! grep -q 'DCOP_SANITIZE:BOOL=ON' "$build_dir/CMakeCache.txt" || exit 0 # which reserves terabytes
printf 'p edge 1000000 0\n' >many.col
refuses 1 "the --memory-limit is 20 MiB" dcopnet info many.col --colours 2 --memory-limit 20M
dcopnet generate random --agents 2000 --set degree=6 --set objective=max -o wide.json
dcopnet bound wide.json --t-distance 3 --memory-limit 30M --json >bound.json 2>warnings
holds bound.json '.solved_fully == false and .bound >= .general_bound'
contains warnings "--memory-limit may raise it"
