description: >
  Figures 5 and 6 of Chechetka and Sycara, An Any-space Algorithm for Distributed Constraint
  Optimization: concurrent constraint checks against the cache factor, at three costs of a message.
instances:
  - {family: sensor, targets: 15}
  - {family: colouring, agents: 16, degree: 4, clash: table}
seeds: 20
algorithms: [{name: ncbb, cache-factor: [0, 0.1, 0.25, 0.5, 0.75, 1]}, adopt, dpop]
trees: [max-degree]
networks:
  - {name: delay, delay: constant, delay-unit: nclo, delay-mean: 0, message-checks: 0}
  - {name: delay, delay: constant, delay-unit: nclo, delay-mean: 100, message-checks: 100}
  - {name: delay, delay: constant, delay-unit: nclo, delay-mean: 10000, message-checks: 10000}
time-limit: 1m
