description: Figure 5 of Tabakhi et al., the heuristics' savings in depth on random graphs.
instances:
  - family: random
    agents: [20, 40, 60]
    density: 0.3
    distances: sampled
    placement: [uniform, gaussian]
seeds: 500
algorithms: none
trees: [max-degree, h1, h2, h3, h4, h5, h6, h7, h8, h9]
