description: >
  DPOP's actual runtime under four trees, on every family and on a multi-hop layout. A dry run gives
  the same times as a real one, and also times the trees whose tables would not fit in memory.
instances:
  - {family: random, agents: 20, density: 0.2, area-m: [100, 600]}
  - {family: scale-free, agents: 20}
  - {family: microgrid, agents: 10, domain: 3}
  - {family: nlpa, agents: 15, domain: 4}
  - {family: colouring}
  - {family: sensor}
  - {family: rlfa, agents: 8}
  - {family: hard-random, agents: 8}
  - {family: meetings}
seeds: 20
algorithms: [{name: dpop, dry-run: on}]
trees: [max-degree, h1, min-fill, fastest]
networks: [ns3]
time-limit: 5m
