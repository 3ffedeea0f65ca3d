description: The DPOP variants on a radio, where their further phases have a price.
instances: {family: hard-random, agents: [8, 12], density: 0.5, domain: 10}
seeds: 30
algorithms: [dpop, bfs-dpop, brc-dpop, cec-dpop]
trees: [max-degree]
networks: [ns3]
memory-limit: 1G
