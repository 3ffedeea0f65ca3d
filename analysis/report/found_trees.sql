-- `kept` holds the saved query `savings`. Of the trees that are first for some kind of instance, a
-- sentence names the one that is so most often.
WITH entries AS (
  SELECT instances, "on", tree, rank, tree IN baseline_trees AS is_baseline,
         iif("on" IS NULL, 'depth', 'runtime') AS measure,
         iif("on" IS NULL, depth_saving, runtime_saving) AS saving, iif("on" IS NULL, depth_margin, runtime_margin) AS margin,
         iif("on" IS NULL, n, timed) AS pairs, left_out, count(rank) OVER contest AS rivals, sum(rank = 1) OVER contest AS firsts
  FROM kept WINDOW contest AS (PARTITION BY instances, "on")
),
contests AS (SELECT "on", count(DISTINCT instances) AS kinds FROM entries WHERE rivals > firsts GROUP BY "on"),
winners AS (
  SELECT "on", tree, measure, is_baseline, count(*) AS wins, max(firsts) > 1 AS is_shared, mean(saving) AS saving,
         sum(pairs) AS pairs, sum(left_out) AS left_out, count(margin) AS tested, total(abs(saving) > margin) AS significant,
         row_number() OVER (PARTITION BY "on" ORDER BY count(*) DESC, tree) AS place
  FROM entries WHERE rank = 1 AND rivals > firsts GROUP BY "on", tree
)
SELECT printf('%s, the tree %s is first%s', coalesce('With ' || w."on", 'Without an algorithm'), tree,
              iif(is_shared, ' or level with the first', ''))
  || iif(kinds = 1, '.', printf(' for %d of the %d kinds of instance.', wins, kinds))
  || iif(is_baseline OR saving IS NULL, '',
         printf(' There its %s is %.0f%% %s than that of max-degree%s%s.', measure, abs(saving),
                iif(saving >= 0, 'less', 'more'), iif(wins > 1, ', as a mean over the kinds', ''),
                iif(left_out, printf(', on the %d of %d problems that both finished', pairs, pairs + left_out), ''))
         || CASE WHEN tested = 0 THEN ''
                 WHEN wins > 1 THEN printf(' The difference is significant (p < 0.05) for %d of them.', significant)
                 WHEN significant THEN ' The difference is significant (p < 0.05).'
                 ELSE ' The difference is not significant.' END)
FROM winners w JOIN contests c ON c."on" IS w."on" WHERE place = 1 ORDER BY w."on"
