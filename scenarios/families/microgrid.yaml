description: DPOP on microgrids, where every message between houses passes an aggregator.
instances:
  - family: microgrid
    city: [des-moines, boston]
    domain: 2
seeds: 5
trees: [min-fill]
networks: [ns3]
