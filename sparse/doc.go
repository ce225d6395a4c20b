// Package sparse holds hand-written band matrices and the loops that apply them.
//
// A matrix starts exact, as an [IntBand] or a [Stencil] of integers of any size. [Band] is the same matrix over
// big.Float. Every operation exists twice: plainly on a Band, and tuned, on flat limbs with vector instructions.
// A [Kernel] chooses between them. Both report results as enclosures, so the choice changes no correct digit.
package sparse
