description: >
  Table 4 of Tabakhi et al., the depth and the two runtimes of DPOP under three trees. ns-3 needs
  positions, so the distances come from those.
instances:
  - family: random
    agents: [10, 20]
    density: 0.3
seeds: 50
trees: [max-degree, h1, h2]
networks: [ns3]
settings:
  wire: frodo
