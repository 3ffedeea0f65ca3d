-- Gives each of `asked_runs` its panel and its series. Runs share both only if they differ in nothing but the seed, or the
-- file of a pool, and what the axes show. The parameters are:
-- 1. the settings on the axes, as pieces of labels;
-- 2. the parts on the axes: some of the words algorithm, tree, network, run and instances;
-- 3. where other differences go: into the names of 'series' or of 'panels', or into 'figures', which name all in full;
-- 4. what stands before a value of --by in its panel's name, or NULL if there is no --by.
CREATE TEMP TABLE drawn_runs AS
WITH figure_runs AS MATERIALIZED (SELECT * FROM asked_runs WHERE counts AND x IS NOT NULL),
parts AS (
  SELECT id, kind, implies_tree, without_pieces(iif(kind = 'algorithm', algorithm_label, shown), ?1) AS name,
         without_pieces(plain, ?1) || iif(min(plugin) OVER alike = max(plugin) OVER alike OR plugin = '', '', ' (' || plugin || ')') AS plain_name
  FROM labelled_methods JOIN part_labels USING (id) WHERE id IN (SELECT method_id FROM figure_runs) AND NOT instr(?2, kind)
  WINDOW alike AS (PARTITION BY kind, without_pieces(plain, ?1))
),
-- Labels such as LAN and WAN may name the values on an axis, and then cannot name the curve through both.
part_names AS (
  SELECT *, iif(?1 = '' OR (min(name) OVER alike = max(name) OVER alike
                            AND min(plain_name) OVER namesakes = max(plain_name) OVER namesakes), name, plain_name) AS chosen
  FROM parts WINDOW alike AS (PARTITION BY kind, plain_name), namesakes AS (PARTITION BY kind, name)
),
-- The same goes for instances, unless a label pools several kinds.
instance_names AS MATERIALIZED (
  SELECT instance_label, iif(?1 <> '' AND is_one_kind AND min(name) OVER alike <> max(name) OVER alike, plain_name, name) AS chosen
  FROM (SELECT instance_label, without_pieces(instance_label, ?1) AS name, without_pieces(min(label), ?1) AS plain_name,
               min(label) = max(label) AS is_one_kind
        FROM figure_runs JOIN (SELECT id AS instance_id, label FROM instances) USING (instance_id) GROUP BY instance_label)
  WINDOW alike AS (PARTITION BY is_one_kind, plain_name)
),
-- Instances keep their whole labels where the axes do not tell them apart, as when a network has a setting of the same name.
ambiguous_names AS MATERIALIZED (
  SELECT chosen FROM figure_runs JOIN instance_names USING (instance_label)
  GROUP BY chosen, method_id, x, by_value HAVING count(DISTINCT instance_label) > 1
),
method_names AS MATERIALIZED (
  SELECT id AS method_id,
    substr(coalesce(', ' || max(chosen) FILTER (WHERE kind = 'algorithm'), '')
           || coalesce(', ' || max(chosen) FILTER (WHERE kind = 'tree' AND NOT implies_tree), ''), 3) AS entrant,
    trim(coalesce(max(chosen) FILTER (WHERE kind = 'network'), '') || ' '
         || coalesce(max(chosen) FILTER (WHERE kind = 'run'), '')) AS conditions
  FROM part_names GROUP BY id
),
cells AS MATERIALIZED (
  SELECT method_id, instance_label, coalesce(entrant, '') AS entrant, coalesce(conditions, '') AS conditions,
         CASE WHEN instr(?2, 'instances') THEN '' WHEN chosen IN ambiguous_names THEN instance_label ELSE chosen END AS instances
  FROM (SELECT DISTINCT method_id, instance_label FROM figure_runs) JOIN instance_names USING (instance_label)
  LEFT JOIN method_names USING (method_id)
),
shared AS (SELECT shared_pieces(instances) AS by_instances, shared_pieces(conditions) AS by_conditions FROM cells),
-- What all runs share goes into the caption.
named_cells AS MATERIALIZED (
  SELECT *, instances || iif(instances = '' OR conditions = '', '', '; ') || conditions AS in_full,
         own_instances || iif(own_instances = '' OR own_conditions = '', '', '; ') || own_conditions AS own,
         replace(by_instances || iif(by_instances = '' OR by_conditions = '', '', '; ') || by_conditions, char(10), ' ') AS subject
  FROM (SELECT *, without_pieces(instances, by_instances) AS own_instances,
               without_pieces(conditions, by_conditions) AS own_conditions FROM cells, shared)
)
SELECT figure_runs.*, subject, NULL AS place, iif(?3 = 'series', own_instances, '') AS own_instances,
  CASE WHEN ?4 IS NOT NULL
         THEN coalesce(?4 || iif(typeof(by_value) = 'real', printf('%.15g', by_value), by_value), 'no ' || rtrim(?4, '='))
       WHEN ?3 = 'series' THEN '' WHEN ?3 = 'panels' AND own <> '' THEN own ELSE in_full END AS panel,
  entrant || iif(?3 <> 'series' OR own = '', '', iif(entrant = '', '', ', ') || own) AS series
FROM figure_runs JOIN named_cells USING (method_id, instance_label)
