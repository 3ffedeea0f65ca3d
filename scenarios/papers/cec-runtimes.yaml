description: >
  Figure 5 of Rashik et al., Speeding Up Distributed Pseudo-tree Optimization Procedure with Cross
  Edge Consistency to Solve DCOPs. Messages take no time, so the runtime is that of the computation.
instances:
  - {family: hard-random, agents: [5, 10, 15, 20, 25, 30], density: 0.5, domain: 10}
  - {family: hard-random, agents: 20, density: 0.5, domain: [5, 15, 20, 25, 30]}
  - {family: hard-random, agents: 20, density: [0.1, 0.3, 0.7, 0.9], domain: 10}
  - {family: rlfa, agents: [5, 10, 15, 20, 25, 30], density: 0.5, domain: 10}
  - {family: hard-random, agents: [10, 20, 30], density: 0.5, domain: 10, planted: off}
seeds: 30
algorithms: [dpop, bfs-dpop, brc-dpop, {name: cec-dpop, pass-matrices: [off, on]}]
trees: [max-degree]
networks: [ideal]
memory-limit: 1G
time-limit: 1m
