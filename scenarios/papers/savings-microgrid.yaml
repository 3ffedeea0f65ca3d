description: Figure 9 of Tabakhi et al., the savings on the microgrids of three cities.
instances:
  - family: microgrid
    city: [des-moines, boston, san-francisco]
seeds: 50
algorithms: none
trees: [max-degree, h1, h2]
