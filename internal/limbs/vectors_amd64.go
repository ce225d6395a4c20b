//go:build !purego

package limbs

import (
	"slices"
	"unsafe"

	"github.com/bsyk-exact/bsyk/internal/simd"
)

// A combiner sums the numbers from first to end and returns where it stopped. An unrolled one keeps its columns in
// registers, and stops where a C needs more than its first two limbs. A looped one does every number.
type combiner func(dst *uint64, terms *byte, paired, tabled, count, first, end, stride, limbs int, scratch *uint64) int

type multiplier func(dst, a, b *uint64, n, stride, limbs int, scratch *uint64)

// assembly lists combiners and multipliers by their number of limbs, with the looped one first.
var assembly = [...]struct {
	lanes    int
	combine  []combiner
	multiply []multiplier
	total    func(exponents, limbs *uint64, n int, top int64) uint64
	span     func(a, b, c, d, e *uint64, n int, cutoff int64, tops *uint64) (first, end int)
}{
	simd.AVX2: {
		4, []combiner{combine0AVX2, nil, combine2AVX2, combine3AVX2, combine4AVX2},
		[]multiplier{multiply0AVX2, nil, multiply2AVX2, multiply3AVX2, multiply4AVX2}, totalAVX2, spanAVX2,
	},
	simd.AVX512: {
		8, []combiner{combine0AVX512, nil, combine2AVX512, combine3AVX512, combine4AVX512, combine5AVX512, combine6AVX512, combine7AVX512, combine8AVX512},
		[]multiplier{multiply0AVX512, nil, multiply2AVX512, multiply3AVX512, multiply4AVX512, multiply5AVX512, multiply6AVX512, multiply7AVX512, multiply8AVX512},
		totalAVX512, spanAVX512,
	},
}

// routine is the index of the fastest combiner and multiplier.
func (m *Machine) routine() int {
	if m.Limbs < len(assembly[m.set].combine) {
		return m.Limbs
	}
	return 0
}

// whole returns the start of a run, after checking that it is long enough.
func (m *Machine) whole(run []uint64, n int) *uint64 { return &run[:m.Limbs*m.Stride+n][0] }

func (m *Machine) combineVectors(dst []uint64, n int, terms []Term) {
	code, out, list := &assembly[m.set], m.whole(dst, n), (*byte)(unsafe.Pointer(&terms[0]))
	paired, tabled := 0, 0
	for j := range terms {
		if terms[j].C != nil {
			paired++
		}
		if terms[j].A != nil {
			tabled++
		}
	}
	for i := 0; i < n; {
		if i = code.combine[m.routine()](out, list, paired, tabled, len(terms), i, n, m.Stride, m.Limbs, &m.scratch[0]); i < n {
			i = code.combine[0](out, list, paired, tabled, len(terms), i, i+code.lanes, m.Stride, m.Limbs, &m.scratch[0])
		}
	}
}

func (m *Machine) multiplyVectors(dst, a, b []uint64, n int) {
	assembly[m.set].multiply[m.routine()](m.whole(dst, n), m.whole(a, n), m.whole(b, n), n, m.Stride, m.Limbs, &m.scratch[0])
}

// totalVectors makes one pass for each limb and each column that it can reach.
func (m *Machine) totalVectors(x []uint64, n int, top int64) {
	for k := range m.Limbs {
		for column := range k + 1 {
			m.columns[column] += assembly[m.set].total(m.whole(x, n), &x[(k+1)*m.Stride], n, top-int64((k-column)*Bits))
		}
	}
}

func (m *Machine) spanVectors(f Factors, n int, cutoff int64) (first, end int, top int64) {
	code := &assembly[m.set]
	first, end = code.span(&f.A[:n][0], &f.B[:n][0], &f.C[:n][0], &f.D[:n][0], &f.E[:n][0], n, cutoff, &m.scratch[0])
	return first, end, int64(slices.Max(m.scratch[:code.lanes]))
}
