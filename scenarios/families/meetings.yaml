description: DPOP on meeting scheduling, where each agent owns several variables.
instances:
  - family: meetings
    agents: 10
    meetings: [4, 6]
    domain: 5
seeds: 5
trees: [min-fill]
networks: [ns3]
