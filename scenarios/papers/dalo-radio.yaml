description: >
  The comparison of dalo-quality.yaml on one 802.11b channel in ns-3, where every message has a price.
  It has 20 agents and not 100, since this traffic is dear to simulate.
instances:
  - {family: random, degree: 4}
  - {family: scale-free}
  - {family: nlpa}
seeds: 20
algorithms: [dalo-t, dalo-k, kopt]
networks: [ns3]
settings:
  agents: 20
  domain: 10
  objective: max
  most-cost: 10000
  time-unit-ms: 50
  budget-ms: 20000
