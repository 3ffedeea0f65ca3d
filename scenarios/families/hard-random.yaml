description: DPOP on random graphs with hard <, > and = constraints and a planted solution.
instances:
  - family: hard-random
    agents: [6, 8]
    domain: 5
    hard-share: [0.25, 0.75]
seeds: 5
trees: [max-degree, min-fill]
networks: [ns3]
