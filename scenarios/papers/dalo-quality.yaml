description: >
  Figure 7 (a to c) and Table 1 of Yin et al., Local Optimal Solutions for DCOP. Their time
  unit is 1 ms here: every message takes one, and computation takes none.
instances:
  - {family: random, degree: 4}
  - {family: scale-free}
  - {family: nlpa}
seeds: 50
algorithms: [dalo-t, dalo-k, kopt]
networks: [{name: delay, delay: constant, delay-mean: 1}]
settings:
  agents: 100
  domain: 10
  objective: max
  most-cost: 10000
  time-unit-ms: 1
  operation-ns: 0
  budget-ms: 500
  header-bytes: 1
optimum-effort: 0 # these problems are too large to prove, and the tables need no optimum
