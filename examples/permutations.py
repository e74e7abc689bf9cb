"""Pattern containment and the longest common pattern of permutations."""

import cpsolve

text = cpsolve.permutation_graph([4, 2, 1, 6, 3, 5])

found = cpsolve.solve("oisi", text, cpsolve.permutation_graph([2, 3, 1]))
print("contains 231:", found.status, found.mapping)
print("occurrences of 213:", cpsolve.count(text, cpsolve.permutation_graph([2, 1, 3]), induced=True))

common = cpsolve.solve("mcois", text, cpsolve.permutation_graph([3, 5, 1, 4, 2]))
print("longest common pattern:", common.value, common.mapping)
