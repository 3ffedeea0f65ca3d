description: Figure 4 of Tabakhi et al., the least generalized depth against max-degree's.
instances:
  - family: random
    agents: [10, 12, 14, 16, 18, 20]
    density: 0.3
    distances: sampled
    placement: gaussian
seeds: 20
algorithms: none
trees: [max-degree, optimal]
