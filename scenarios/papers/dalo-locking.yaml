description: Figure 7 (f) of Yin et al., subset locking and partial synchronization at t = 1.
instances: {family: random, agents: 100, degree: 4, domain: 10, objective: max, most-cost: 10000}
seeds: 50
algorithms:
  - {name: dalo-t, subset-locking: [off, on], partial-sync: off}
  - {name: dalo-t, subset-locking: [off, on], sync-window: [2, 4, 8]}
networks: [{name: delay, delay: constant, delay-mean: 1}]
settings:
  time-unit-ms: 1
  operation-ns: 0
  budget-ms: 500
optimum-effort: 0 # these problems are too large to prove, and the tables need no optimum
