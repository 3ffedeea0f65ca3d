description: >
  Figure 5 of Rachmut et al.: the value at which AMDLS and synchronous MGM settle, and how soon.
instances:
  - {family: random, agents: 50, density: [0.2, 0.7], domain: 10}
  - {family: colouring, agents: 50, density: 0.1, domain: 3}
  - {family: scale-free, agents: 50, attach: 3, domain: 10}
seeds: 100
algorithms: [amdls, mgm]
networks:
  - {name: delay, delay-unit: nclo, overtaking: on, delay-mean: [0, 250, 750]}
settings:
  rounds: 80
optimum-effort: 0 # these problems are too large to prove, and the tables need no optimum
