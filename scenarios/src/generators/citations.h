/* The papers whose experiments the families follow. */
#ifndef GENERATORS_CITATIONS_H
#define GENERATORS_CITATIONS_H

#define DCOP_CITE_TREES                                                                            \
    "Tabakhi et al., Communication-Sensitive Pseudo-Tree Heuristics for DCOP Algorithms"
#define DCOP_CITE_CEC                                                                              \
    "Rashik et al., Speeding Up Distributed Pseudo-tree Optimization Procedure with Cross Edge "   \
    "Consistency to Solve DCOPs"
#define DCOP_CITE_NCBB                                                                             \
    "Chechetka and Sycara, An Any-space Algorithm for Distributed Constraint Optimization"
#define DCOP_CITE_DALO                                                                             \
    "Yin et al., Local Optimal Solutions for DCOP: New Criteria, Bound, and Algorithm"
#define DCOP_CITE_LATENCY                                                                          \
    "Rachmut et al., Latency-Aware Local Search for Distributed Constraint Optimization"

#endif
