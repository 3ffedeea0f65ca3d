description: DPOP on radio link frequency assignment, with a planted solution.
instances:
  - family: rlfa
    agents: [5, 7]
seeds: 5
trees: [max-degree, min-fill]
networks: [ns3]
