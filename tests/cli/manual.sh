#!/bin/sh
# The manual's links lead somewhere, and the commands of the tutorial and the README work.
# shellcheck source=../support/store.sh
. "$(dirname "$0")/../support/store.sh"

python3 - "$source_dir" <<'END'
import re, sys
from pathlib import Path

root = Path(sys.argv[1])
broken = []
for page in [root / "README.md", root / "CHANGELOG.md", root / "traces/FORMAT.md", *root.glob("docs/**/*.md")]:
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / name if name else page
        headings = re.findall(r"^#+ (.*)", target.read_text(), re.M) if anchor and target.exists() else []
        anchors = [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
        if not target.exists() or (anchor and anchor not in anchors):
            broken.append(f"{page}: {name}#{anchor}")
sys.exit("\n".join(broken) or None)
END

# The README's session. Only the runtime may differ between versions of ns-3.
sed -n 's/^\$ //p' "$source_dir/README.md" | sh -e >session
awk '/^\$ dcopnet solve/ { shown = 1; next } /^(```|\.\.\.)/ { shown = 0 } shown && !/^runtime_ms/' \
    "$source_dir/README.md" >shown
[ -s shown ] || fail "the README shows no output"
! grep -vxFf session shown || fail "the README shows lines that dcopnet does not print"

# Python cannot load a sanitized library, so that build stops before the plugins.
last='^## Your own algorithm'
grep -q 'DCOP_SANITIZE:BOOL=ON' "$build_dir/CMakeCache.txt" || last='^## No such part'
awk -v last="$last" '$0 ~ last { exit } /^```$/ { runs = 0 } runs { print } /^```sh$/ { runs = 1 }' \
    "$source_dir/docs/tutorial.md" >tutorial.sh
DCOPNET_PYTHON=/usr/bin/python3 sh -e tutorial.sh >tutorial.out
answers study.db "SELECT count(*) >= 33, count(cause) FROM results" "1|0"

# The paper is one page, on which nothing sticks out of its column, and it has the study's figures.
[ -e greedy.py ] || exit 0
grep -qE '^ +[0-9] +greedy +10 ' tutorial.out || fail "the ranking lacks greedy: $(cat tutorial.out)"
contains paper.log "(1 page"
! grep -E 'Overfull|Warning' paper.log || fail "LaTeX complains of the paper"
pdftotext paper.pdf paper.txt
contains paper.txt "mean delay (ms)"
contains paper.txt "$(sqlite3 latency.db "SELECT printf('%.0f', avg(value)) FROM results
    WHERE algorithm_label = 'Asynchronous' AND network_label LIKE '%=200 loss=0.02'") ±"
contains latency.html "Quality against loss"
