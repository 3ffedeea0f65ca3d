description: DPOP on a grid of 54 sensors that share out targets.
instances:
  - family: sensor
    targets: [5, 10]
seeds: 5
trees: [min-fill]
networks: [ns3]
