#!/bin/sh
# docs/settings.md is what `dcopnet list --json` gives. With --update, this rewrites the page.
# shellcheck source=../support/check.sh
. "$(dirname "$0")/../support/check.sh"

cat >settings.md <<'END'
# Settings

These are the keys of `--set` and of scenarios, with their defaults. `dcopnet list` adds their ranges, and
`tests/cli/settings-page.sh --update` writes this page from it. A key that no part of the chosen method takes is an error.
END

# section KIND TITLE: each setting once, under the parts that take it. Parts share a row if they
# give it the same help and choices, and differing defaults are then told apart.
section() {
    dcopnet list "$1" --json >list.json
    jq -r --arg kind "$1" --arg title "$2" '
        def in_order_by(f): group_by(f) | sort_by(.[0].place);
        def names: map(.part) | join(", ");
        (.[$kind] | map(.name)) as $all
        | def takers: ($all - map(.part)) as $others
            | if $others == [] then "all"
              elif ($others | length) * 2 < length then "all but " + ($others | join(", "))
              else names end;
        def row: (in_order_by(.default) | sort_by(-length)) as $defaults | $defaults[0][0] as $usual
            | [($usual.choices | select(. != "") | "`\(.)`"),
               ($defaults[1:][] | "\(.[0].default // "unset") for \(names)")] as $remarks
            | "- `\($usual.key)\(if $usual.default then "=" + $usual.default else "" end)`"
              + (if $remarks == [] then "" else " (\($remarks | join("; ")))" end)
              + ": \($usual.help)";
        [.[$kind][] | .name as $part | .settings[] | .part = $part
         | .choices = (.values | if contains("|") and . != "on|off" then . else "" end)]
        | to_entries | map(.value + {place: .key})
        | in_order_by([.key, .help, .choices]) | map({place: .[0].place, takers: takers, row: row})
        | "\n## \($title)",
          (in_order_by(.takers)[] | "\n**\(.[0].takers)**\n", .[].row)' list.json >>settings.md
}

section settings "Runs, messages and files"
section algorithms Algorithms
section trees Trees
section networks Networks
section families Families

page=$source_dir/docs/settings.md
[ "${1:-}" != --update ] || cp settings.md "$page"
diff "$page" settings.md >&2 || fail "docs/settings.md is behind: run tests/cli/settings-page.sh --update"
