description: >
  The question that Chechetka and Sycara leave open: how does search compare with DPOP once the size
  of a message counts? From narrow soft problems to wide hard ones.
instances:
  - {family: sensor, targets: 10}
  - {family: colouring, agents: 16, degree: 4, clash: table}
  - {family: random, agents: 10, density: 0.9}
  - {family: colouring, agents: 20, degree: 8, clash: unit}
  - {family: colouring, agents: 24, degree: [4, 6], clash: hard}
seeds: 10
algorithms: [dpop, ncbb]
trees: [max-degree]
networks: [ns3]
time-limit: 5m
