description: DPOP on scale-free graphs, with and without a cap on the degree.
instances:
  - family: scale-free
    agents: [10, 15]
    degree-cap: [0, 4]
seeds: 5
trees: [max-degree, h1, min-fill]
networks: [ns3]
