#!/bin/sh
# A reader's notes are shown once by `run`, stored, merged and reported. A refused file stops a campaign.
# shellcheck source=../support/store.sh
. "$(dirname "$0")/../support/store.sh"

# said TEXT TIMES: the last run told so many notes with this text.
said() {
    same "$(grep -cF -- "$1" told) times '$1'" "$2 times '$1'"
}

for name in a b; do
    printf 'p edge 3 2\ne 1 2\ne 2 3\n' >$name.col
done
sed 's/<instance>/<instance><x_y\/>/' "$source_dir/tests/fixtures/problems/rota.xml" >"<i>'s.xml"
cat >s.yaml <<'END'
instances:
  - {files: [a.col, b.col], colours: 2}
  - {files: ["<i>'s.xml"]}
  - {family: random, agents: 6, density: 0.1}
seeds: 3
algorithms: [dpop, {name: dsa, rounds: 2}]
END

dcopnet run s.yaml --dry-run >/dev/null 2>told
said "note: a.col colours=2 and 1 more: the file names no owners" 1
for _ in first again; do
    dcopnet run s.yaml --db s.db >/dev/null 2>told
    said "the file names no owners" 1
    said "placed at random" 1
    said "from seed 1 (and likewise for other seeds)" 1
    said "x_y" 1
    said "cannot connect 6 agents" 1
done

# Each instance has just what its own reading notes.
answers s.db "SELECT json_group_array(note) FROM
    (SELECT note FROM notes WHERE label = 'a.col colours=2' AND seed = 2 ORDER BY place)" \
    "$(dcopnet info a.col --colours 2 --seed 2 --json 2>/dev/null | jq -c .notes)"
dcopnet query s.db notes --json >notes.json
holds notes.json 'map(select(.note | test("at random")) | [.n, .wordings]) == [[3, 3], [3, 3], [3, 3]]'
dcopnet report s.db -o s.html --figures figures 2>/dev/null
contains s.html "There are notes on 12 of the instances"
contains s.html "&#60;x_y&#62;"
! grep -qF -e '<x_y>' -e '<i>' s.html || fail "a note became markup"
contains figures/notes.tex 'x\_y'

all_notes() {
    sqlite3 "$1" "SELECT id, notes FROM instances ORDER BY id"
}
for shard in 1 2; do
    dcopnet run s.yaml --db $shard.db --shard $shard/2 >/dev/null 2>&1
done
cp s.db merged.db
sqlite3 merged.db "UPDATE instances SET notes = NULL"
cp merged.db old.db
dcopnet merge merged.db 1.db 2.db >/dev/null
same "$(all_notes merged.db)" "$(all_notes s.db)"
runs 0 s.yaml --db old.db 2>told
same "$(all_notes old.db)" "$(all_notes s.db)"
said "cannot connect 6 agents" 1

printf 'agent,x,y\n1,0,0\n2,5,north\n3,9,9\n' >bad.csv
echo '{instances: [{family: random}, {files: [a.col, b.col], colours: 2, positions: bad.csv}], seeds: 3}' >bad.yaml
message=$(dcopnet info a.col --colours 2 --positions "$(pwd -P)/bad.csv" 2>&1 || true)
for how in --db=bad.db --dry-run; do
    refuses 1 "bad.csv:3" dcopnet run bad.yaml $how
    same "$(cat refused.err)" "$message"
done
[ ! -e bad.db ] || fail "a refused campaign left a database"
