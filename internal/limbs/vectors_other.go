//go:build !amd64 || purego

package limbs

// No instruction set but the portable one is available here, so these are never reached.

func (m *Machine) combineVectors(dst []uint64, n int, terms []Term) { m.combinePlainly(dst, n, terms) }

func (m *Machine) multiplyVectors(dst, a, b []uint64, n int) { m.multiplyPlainly(dst, a, b, n) }

func (m *Machine) totalVectors(x []uint64, n int, top int64) { m.totalPlainly(x, n, top) }

func (m *Machine) spanVectors(f Factors, n int, cutoff int64) (first, end int, top int64) {
	return spanPlainly(f, n, cutoff)
}
