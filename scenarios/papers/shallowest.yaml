description: The depth that a search saves, on the random graphs of Figure 5 of Tabakhi et al.
instances:
  - family: random
    agents: [20, 40, 60]
    density: 0.3
    distances: sampled
seeds: 101..150
algorithms: none
trees: [max-degree, h1, shallowest]
