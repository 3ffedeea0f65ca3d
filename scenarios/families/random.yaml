description: DPOP on connected random graphs, under three trees, timed by distance and in ns-3.
instances:
  - family: random
    agents: [10, 15]
    density: [0.2, 0.4]
    placement: uniform
seeds: 10
trees: [max-degree, h1, min-fill]
networks: [ns3]
