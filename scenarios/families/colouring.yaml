description: DPOP on graph colouring, with unit costs and with a random cost for every pair.
instances:
  - family: colouring
    agents: 16
    clash: [unit, table]
seeds: 5
trees: [max-degree, h1, min-fill]
networks: [ns3]
