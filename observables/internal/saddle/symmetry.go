package saddle

// symmetry maps the middle of a saddle to that of one with the same action.
type symmetry struct{ swapsXZ, negatesW bool }

// Reversing time exchanges the input with the output. The Hadamard transform exchanges the sites of a region with
// those outside. Each symmetry σ of a problem commutes with its residual: R(σm) = σR(m).
var (
	reversal = symmetry{negatesW: true}
	hadamard = symmetry{swapsXZ: true, negatesW: true}
	both     = symmetry{swapsXZ: true}
)

// symmetriesOf leaves out the identity.
func symmetriesOf(kind Kind, isHalf bool) []symmetry {
	switch {
	case kind == Page && isHalf:
		return []symmetry{hadamard}
	case kind == Page:
		return nil
	case isHalf:
		return []symmetry{reversal, hadamard, both}
	case kind == AC:
		return []symmetry{reversal}
	}
	return []symmetry{both}
}

func image[T number](a arithmetic[T], s symmetry, m [3]T) [3]T {
	if s.swapsXZ {
		m[0], m[1] = m[1], m[0]
	}
	if s.negatesW {
		m[2] = a.Sub(a.whole(0), m[2])
	}
	return m
}

// project averages a point over some symmetries that form a group with the identity. Averaging with each in turn does
// that, as they commute.
func project[T number](a arithmetic[T], symmetries []symmetry, m [3]T) [3]T {
	for _, s := range symmetries {
		other := image(a, s, m)
		for i := range m {
			m[i] = a.Quo(a.Add(m[i], other[i]), a.whole(2))
		}
	}
	return m
}

// within restricts the equations to the points that some symmetries keep. With the projection Π on those, the residual
// R becomes Π·R(Πm) + (1 − Π)·m. Its roots have m = Πm, and there R = ΠR, as R commutes with the symmetries. So they
// are the symmetric roots of R, and stay simple where others split off.
//
// The residual that it returns needs a symmetric middle. The Jacobian holds on any box that Π maps into the shot's.
func (s shot[T]) within(a arithmetic[T], symmetries []symmetry) (residual [3]T, jacobian matrix[T]) {
	for axis := range jacobian {
		unit := unitVector(a, axis)
		kept := project(a, symmetries, unit)
		column := project(a, symmetries, s.jacobian.apply(a, kept))
		for i, entry := range column {
			jacobian[axis][i] = a.Add(entry, a.Sub(unit[i], kept[i]))
		}
	}
	return project(a, symmetries, s.residual), jacobian
}
