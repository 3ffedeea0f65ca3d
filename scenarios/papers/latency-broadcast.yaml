description: >
  The problems of latency-radio with one UDP broadcast for all neighbours, which only the searches
  that tolerate loss can use.
instances:
  - {family: random, agents: 20, density: 0.3, domain: 10}
seeds: 40
algorithms:
  - {name: async-dsa, announce: [always, changes]}
  - {name: async-mgm, announce: [always, changes]}
networks:
  - {name: ns3, profile: 802.11b, transport: broadcast, budget-ms: 3000}
