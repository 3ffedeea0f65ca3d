description: Figure 7 of Tabakhi et al., the savings on random graphs of 20 variables, by density.
instances:
  - family: random
    agents: 20
    density: [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8]
    distances: sampled
seeds: 500
algorithms: none
trees: [max-degree, h1, h2, h7, h9]
