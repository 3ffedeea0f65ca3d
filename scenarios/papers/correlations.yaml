description: >
  Tables 1 and 2 of Tabakhi et al., Communication-Sensitive Pseudo-Tree Heuristics for DCOP
  Algorithms (section 5.1): 20 instances for each size and density, half with each placement.
instances:
  - &uniform
    family: random
    agents: [10, 20]
    density: [0.2, 0.3, 0.4, 0.5, 0.6, 0.7]
    domain: 3
  - <<: *uniform
    placement: gaussian
    seed-offset: 1000 # with the same seeds, these would be the same graphs again
seeds: 10
trees: [max-degree]
networks: [ns3]
settings:
  wire: frodo
  operation-ns: 500
