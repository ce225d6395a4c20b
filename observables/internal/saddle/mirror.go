package saddle

import "slices"

// # The mirror image
//
// Negating w and the time keeps the equations of m, and turns A into −Aᵀ. So the way back from (x, z, w) is the way on
// from (x, z, −w), with w negated, with the inverse of gᵀ for g, and with both integrals negated. That maps a box
// around a middle with w = 0 onto itself, so one integration encloses both halves for all of the box.

// directionsOf lists the halves of a path that must be integrated, onward first.
func directionsOf(keptBy []symmetry) []int {
	if slices.Contains(keptBy, reversal) {
		return []int{1}
	}
	return []int{1, -1}
}

// mirrorOf says where each unknown of the way back stands among those of the way on, and whether it is negated.
// The determinant of g is 1, so the inverse of its transpose has the same four entries.
var mirrorOf = [firstTangent]struct {
	place     int
	isNegated bool
}{
	{0, false}, {1, false}, {2, true},
	{firstOfG + 3, false}, {firstOfG + 2, true}, {firstOfG + 1, true}, {firstOfG, false},
	{workIntegral, true}, {orderIntegral, true},
}

// mirrored gives the unknowns at the end of the way back.
func mirrored[T number](a arithmetic[T], onward []T) []T {
	signed := func(x T, isNegated bool) T {
		if isNegated {
			return a.Sub(a.whole(0), x)
		}
		return x
	}

	back := make([]T, 0, len(onward))
	for _, source := range mirrorOf {
		back = append(back, signed(onward[source.place], source.isNegated))
	}
	for axis := range derivativesIn(onward) {
		tangents := onward[firstTangent+axis*differentiated:]
		isByW := axis == 2 // The chain rule negates these once more.
		for _, source := range mirrorOf[:differentiated] {
			back = append(back, signed(tangents[source.place], source.isNegated != isByW))
		}
	}
	return back
}
