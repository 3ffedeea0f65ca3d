description: DPOP on graphs with a few large hubs, from non-linear preferential attachment.
instances:
  - family: nlpa
    agents: [10, 15]
    domain: 5
seeds: 5
trees: [max-degree, min-fill]
networks: [ns3]
