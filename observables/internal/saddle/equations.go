package saddle

import "github.com/bsyk-exact/bsyk/observables/internal/ode"

// # The path
//
// In units of age, with the weights ω of the couplings, H = Σ (ω/2q)·(x^q + z^q − w^q − 1). Let h(u) = Σ (ω/2)·u^(q−1).
// One site then evolves by a matrix g, and m follows from dM/dτ = AM − MA for M = xX + zZ − wW:
//
//	g′ = A·g,   A = h(x)·X + h(z)·Z − h(w)·W
//	x′ = 2·(h(z)·w − h(w)·z),   z′ = 2·(h(w)·x − h(x)·w),   w′ = 2·(h(z)·x − h(x)·z)
//
// A path is shot from its middle, to both ends. A late one waits there beside a fixed point, and errors grow only by a
// small root of what they would from one end to the other.

// These are the places of the unknowns. The tangents of the first seven, by x, z and w in turn, come after them.
const (
	firstOfG       = 3 // of its four entries, row after row
	differentiated = 7
	workIntegral   = 7 // of m·∇H
	orderIntegral  = 8 // of H_xx + H_zz − H_ww
	firstTangent   = 9
)

// equations has a constant for each coupling: ω/2 times the length of a step, which may be negative.
type equations struct {
	*ode.Field
	derivatives int
}

func newEquations(couplings []Coupling, withTangents bool) *equations {
	e := &equations{Field: ode.NewField()}
	var u [firstTangent]ode.Node
	for i := range u {
		u[i] = e.Unknown()
	}
	m := [3]ode.Node(u[:3])
	linear, nonlinear, ordering := e.termsOfCouplings(couplings, m)

	// The terms of q = 2 are a multiple of M, and drop out of its equation. Leaving them out spares its error bound.
	var h [3]ode.Node
	for axis := range h {
		h[axis] = e.Sum(nonlinear[axis]...)
	}
	e.setRatesOfM(m, h)

	if couplings[0].Q == 2 {
		for axis := range h {
			h[axis] = e.Sum(linear[axis], term(1, ode.One, h[axis]))
		}
	}
	e.setRatesOfG(u[firstOfG:differentiated], h)
	e.SetRate(u[workIntegral], term(1, m[0], h[0]), term(1, m[1], h[1]), term(-1, m[2], h[2]))
	e.SetRate(u[orderIntegral], ordering...)

	for withTangents && e.derivatives < 3 {
		e.AddTangents(differentiated)
		e.derivatives++
	}
	return e
}

// termsOfCouplings adds the constants. It returns the terms of h(x), h(z) and h(w), that of q = 2 apart from the
// others, and those of H_xx + H_zz − H_ww.
func (e *equations) termsOfCouplings(couplings []Coupling, m [3]ode.Node) (
	linear [3]ode.Term, nonlinear [3][]ode.Term, ordering []ode.Term,
) {
	for _, c := range couplings {
		constant := e.Constant()
		for axis, mean := range m {
			lower := e.power(mean, c.Q-2)
			ordering = append(ordering, term(c.Q-1, constant, lower))
			if c.Q == 2 {
				linear[axis] = term(1, constant, mean)
				continue
			}
			higher := e.Sum(term(1, lower, mean))
			nonlinear[axis] = append(nonlinear[axis], term(1, constant, higher))
		}
	}
	return linear, nonlinear, ordering
}

func (e *equations) setRatesOfM(m, h [3]ode.Node) {
	x, z, w := m[0], m[1], m[2]
	hx, hz, hw := h[0], h[1], h[2]
	e.SetRate(x, term(2, hz, w), term(-2, hw, z))
	e.SetRate(z, term(2, hw, x), term(-2, hx, w))
	e.SetRate(w, term(2, hz, x), term(-2, hx, z))
}

// setRatesOfG multiplies each column by A, whose rows are (hz, hx + hw) and (hx − hw, −hz).
func (e *equations) setRatesOfG(g []ode.Node, h [3]ode.Node) {
	hx, hz, hw := h[0], h[1], h[2]
	above := e.Sum(term(1, ode.One, hx), term(1, ode.One, hw))
	below := e.Sum(term(1, ode.One, hx), term(-1, ode.One, hw))
	for column := range 2 {
		top, bottom := g[column], g[2+column]
		e.SetRate(top, term(1, hz, top), term(1, above, bottom))
		e.SetRate(bottom, term(1, below, top), term(-1, hz, bottom))
	}
}

func term(factor int, a, b ode.Node) ode.Term { return ode.Term{Factor: factor, A: a, B: b} }

func (e *equations) power(node ode.Node, exponent int) ode.Node {
	switch {
	case exponent == 0:
		return ode.One
	case exponent == 1:
		return node
	case exponent%2 == 1:
		return e.Sum(term(1, e.power(node, exponent-1), node))
	}
	root := e.power(node, exponent/2)
	return e.Sum(term(1, root, root))
}

// startOf gives the unknowns in the middle, where g is the identity.
func startOf[T number](a arithmetic[T], e *equations, m [3]T) []T {
	start := make([]T, firstTangent+e.derivatives*differentiated)
	copy(start, m[:])
	start[firstOfG] = a.whole(1)
	start[firstOfG+3] = a.whole(1)
	for axis := range e.derivatives {
		start[firstTangent+axis*differentiated+axis] = a.whole(1)
	}
	return start
}

// derivativesIn counts the sets of tangents among some unknowns.
func derivativesIn[T number](unknowns []T) int {
	return (len(unknowns) - firstTangent) / differentiated
}

// constantsOf gives the constants for half of a path, in so many steps. The direction is 1 onward, and −1 back.
func constantsOf[T number](a arithmetic[T], couplings []Coupling, age T, direction, steps int) []T {
	halfStep := a.Quo(age, a.whole(4*direction*steps))
	var constants []T
	for _, c := range couplings {
		constants = append(constants, a.Mul(a.Rat(c.Weight), halfStep))
	}
	return constants
}
