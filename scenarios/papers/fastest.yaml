description: >
  DPOP's actual runtime under the fastest tree, and with packed tables, against the set-up of
  Tabakhi et al. (max-degree, FRODO's message sizes). All compute at the same rate.
instances:
  - family: random
    agents: 20
    density: [0.3, 0.5]
seeds: 30
trees: [max-degree, h1, min-fill, fastest]
networks: [ns3]
settings:
  wire: [frodo, packed]
