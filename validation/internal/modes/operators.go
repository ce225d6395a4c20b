// Package modes is the bosonic construction of arXiv:1908.00775, transcribed formula by formula.
// It shares no derivation with the solver. docs/paper.md reports what it finds.
//
// A state is a polynomial in the creation operators, applied to the vacuum and divided by √N!.
// In the basis of monomials a† multiplies and a differentiates, so no square root appears.
// Coefficients are Gaussian integers, or those over a power of two, below 2^53: a complex128 holds them exactly.
package modes

import (
	"math/cmplx"
	"slices"
	"strings"
)

const modeCount = 8

// form is a linear combination of the creation operators.
type form [modeCount]complex128

// matrix holds the operator Σ m[j][k]·a†_j·a_k, or a change of modes with one new creation operator in each column.
type matrix [modeCount]form

// pairs holds X_ab, X_ac, X_ad, X_bc, X_bd and X_cd.
type pairs [6]matrix

// pairSigns is (−1)^γ for each pair.
var pairSigns = [6]complex128{1, -1, 1, 1, -1, 1}

var (
	aNames = strings.Fields("1 ab ac ad bc bd cd abcd")
	bNames = strings.Fields("1 2 3 4 5 6 7 8")
)

var aPairs = pairs{
	bilinear(aNames, 1, "+ab,1 -1,ab -bc,ac -bd,ad +ac,bc +ad,bd +abcd,cd -cd,abcd"),
	bilinear(aNames, 1, "+ac,1 +bc,ab -1,ac -cd,ad -ab,bc -abcd,bd +ad,cd +bd,abcd"),
	bilinear(aNames, 1, "+ad,1 +bd,ab +cd,ac -1,ad +abcd,bc -ab,bd -ac,cd -bc,abcd"),
	bilinear(aNames, 1, "+bc,1 -ac,ab +ab,ac +abcd,ad -1,bc -cd,bd +bd,cd -ad,abcd"),
	bilinear(aNames, 1, "+bd,1 -ad,ab -abcd,ac +ab,ad +cd,bc -1,bd -bc,cd +ac,abcd"),
	bilinear(aNames, 1, "+cd,1 +abcd,ab -ad,ac +ac,ad -bd,bc +bc,bd -1,cd -ab,abcd"),
}

var bPairs = pairs{
	bilinear(bNames, 1i, "+1,2 +2,1 +3,4 +4,3 -5,5 +6,6 +7,7 -8,8"),
	bilinear(bNames, 1, "-1,2 +2,1 +3,4 -4,3 -5,6 +6,5 +7,8 -8,7"),
	bilinear(bNames, -1i, "+1,1 -2,2 -3,3 +4,4 -5,6 -6,5 -7,8 -8,7"),
	bilinear(bNames, -1i, "+1,1 -2,2 -3,3 +4,4 +5,6 +6,5 +7,8 +8,7"),
	bilinear(bNames, 1, "+1,2 -2,1 -3,4 +4,3 -5,6 +6,5 +7,8 -8,7"),
	bilinear(bNames, 1i, "+1,2 +2,1 +3,4 +4,3 +5,5 -6,6 -7,7 +8,8"),
}

// matrixC defines the b-modes by a = C·b/√8, so column m is √8·b†_m in terms of the a†.
var matrixC = matrix{
	{1, -1, -1, -1, 1, 1, 1, -1},
	{1i, -1i, 1i, 1i, 1i, -1i, -1i, -1i},
	{1, 1, -1, 1, -1, 1, -1, -1},
	{1i, 1i, 1i, -1i, -1i, -1i, 1i, -1i},
	{1i, 1i, 1i, -1i, 1i, 1i, -1i, 1i},
	{-1, -1, 1, -1, -1, 1, -1, -1},
	{1i, -1i, 1i, 1i, -1i, 1i, 1i, 1i},
	{-1, 1, 1, 1, 1, 1, 1, -1},
}

// The columns are (c1, c2, c3, c4) and (b1, b2, c3, c4) in terms of the b†. Each c-mode is √2 times the
// paper's, which rescales the monomials and changes no overlap.
var (
	allCModes   = matrix{{1, 1}, {-1, 1}, {2: 1, 3: -1}, {2: 1, 3: 1}, {4: 1}, {5: 1}, {6: 1}, {7: 1}}
	mixedCModes = matrix{{0: 1}, {1: 1}, {2: 1, 3: -1}, {2: 1, 3: 1}, {4: 1}, {5: 1}, {6: 1}, {7: 1}}
)

// bilinear reads a sum of terms, where "-j,k" stands for −a†_j·a_k, and multiplies it by factor.
func bilinear(names []string, factor complex128, terms string) (m matrix) {
	for term := range strings.FieldsSeq(terms) {
		created, removed, _ := strings.Cut(term[1:], ",")
		value := factor
		if term[0] == '-' {
			value = -factor
		}
		m[slices.Index(names, created)][slices.Index(names, removed)] += value
	}
	return m
}

func (m matrix) times(other matrix) (product matrix) {
	for i := range modeCount {
		for j := range modeCount {
			for k := range modeCount {
				product[i][k] += m[i][j] * other[j][k]
			}
		}
	}
	return product
}

func (m matrix) apply(f form) (image form) {
	for i := range modeCount {
		for j := range modeCount {
			image[i] += m[i][j] * f[j]
		}
	}
	return image
}

func (m matrix) adjoint() (adjoint matrix) {
	for i := range modeCount {
		for j := range modeCount {
			adjoint[i][j] = cmplx.Conj(m[j][i])
		}
	}
	return adjoint
}

// inverse needs orthogonal columns.
func (m matrix) inverse() matrix {
	inverse := m.adjoint()
	gram := inverse.times(m)
	for i := range modeCount {
		for j := range modeCount {
			inverse[i][j] /= gram[i][i]
		}
	}
	return inverse
}

// in rewrites the operators in the modes that are the columns of change.
func (x pairs) in(change matrix) pairs {
	for r := range x {
		x[r] = change.inverse().times(x[r]).times(change)
	}
	return x
}
