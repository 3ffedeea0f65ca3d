description: >
  Does the ranking of Rachmut et al. hold on a radio? The same problems under their delays
  (UB = 1,000 NCLOs) and over TCP on 802.11b, where all 20 agents share one channel.
instances:
  - {family: random, agents: 20, density: 0.3, domain: 10}
seeds: 40
algorithms:
  - dsa
  - mgm
  - amdls
  - {name: async-dsa, announce: [always, changes]}
  - {name: async-mgm, announce: [always, changes]}
networks:
  - {name: delay, delay-unit: nclo, overtaking: on, delay-mean: 500, budget-nclos: 20000}
  - {name: ns3, profile: 802.11b, budget-ms: 3000}
