description: The optimal trees of the smallest instances of shallowest.yaml.
instances:
  - family: random
    agents: 20
    density: 0.3
    distances: sampled
seeds: 101..150
algorithms: none
trees: [optimal]
