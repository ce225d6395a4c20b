package octave

import "github.com/bsyk-exact/bsyk/bigmath"

// Where a system has an Importance, every norm in this package weighs each row by it. The steps contract that norm
// too, in the sense that System promises, so the bound is the same.

// stiffStartBits shortens the first step where rows fade so fast that some are left out.
const stiffStartBits = 1.8

func (s *stepper) importance(row int) bigmath.Mag {
	if s.Importance == nil {
		return bigmath.Pow2(0)
	}
	s.asking.Lock()
	defer s.asking.Unlock()
	return s.Importance(row)
}

// isNegligible reports whether an error of order 1 from this row on is too small to matter.
func (s *stepper) isNegligible(row int) bool {
	const spareBits = 12
	return s.Importance != nil && s.importance(row).Log2() < s.budget-spareBits
}

// leavesOut reports whether the region that starts at a row is dropped. The block beside it then has no boundary value:
// a wrong one would start a front that no polynomial follows. Without one it is stable only where it fades fast, so a
// whole block that cannot matter is kept, which is why the row is halved. The middle block, which starts a third of
// the way in, is dropped before any that depend on it.
func (s *stepper) leavesOut(low int) bool { return s.isNegligible(min(low, s.Matrix.Size/3) / 2) }

// roughRows is how many exact rows to keep beyond those of the effort. Besides the system's rough rows, it makes all
// the rows that matter exact if they are few: such a walk hardly drifts, and the blocks rely on a drift.
func (s *stepper) roughRows() int {
	for rows := s.effort.ExactRows / 4; rows <= 2*s.effort.ExactRows; rows += 1 + rows/8 {
		if s.isNegligible(rows) {
			return max(s.Rough, 2*rows+2-s.effort.ExactRows)
		}
	}
	return s.Rough
}
