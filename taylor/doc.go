// Package taylor encloses uᵀ·exp(tM)·v for an exact integer matrix M. It knows no physics.
//
// [Series] is the scaled Taylor exponential: one pass over the powers of 1 + M/Λ serves any number of times.
// [Pade] is the scaled Padé exponential, whose cost does not grow with the norm of M.
// Heuristics choose how much work to do. The radii of the results come from proved bounds alone, so a poor
// heuristic makes an enclosure wide, never wrong.
package taylor
