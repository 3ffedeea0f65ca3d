description: >
  A small version of the correlation experiment of Tabakhi et al.: does a pseudo-tree's depth
  predict how long DPOP takes on a radio?
instances:
  - family: random
    agents: [10, 16]
    density: [0.2, 0.3, 0.4, 0.5]
    domain: 3
seeds: 15
algorithms: [dpop]
trees: [max-degree]
networks: [ns3]
settings:
  wire: frodo
