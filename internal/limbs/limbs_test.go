package limbs

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bsyk-exact/bsyk/internal/simd"
)

const testLength = 3 * Cell

var testLimbs = []int{2, 3, 4, 5, 6, 7, 8, 9, 25}

// randomRun spreads the exponents over so many bits, and makes a few numbers zero.
func randomRun(random *rand.Rand, f Format, spread int) []uint64 {
	run := f.NewRun()
	for i := range f.Stride {
		for k := 1; k <= f.Limbs; k++ {
			run[k*f.Stride+i] = [...]uint64{0, mask, mask, random.Uint64() & mask}[random.IntN(4)]
		}
		if run[f.Limbs*f.Stride+i] |= 1 << (Bits - 1); random.IntN(5) > 0 {
			run[i] = uint64(Bias + int64(random.IntN(spread)))
		}
	}
	return run
}

func (f Format) value(run []uint64) *big.Float {
	mantissa := new(big.Int)
	for k := f.Limbs; k > 0 && run[0] != 0; k-- {
		mantissa.Lsh(mantissa, Bits).Add(mantissa, new(big.Int).SetUint64(run[k*f.Stride]))
	}
	x := new(big.Float).SetPrec(20_000).SetInt(mantissa)
	return x.SetMantExp(x, int(int32(run[0]-Bias))-f.Limbs*Bits)
}

// shortfall is how far a number falls short of the truth, relatively, in units of 2^(−52L).
func (f Format) shortfall(run []uint64, truth *big.Float) float64 {
	short := new(big.Float).Sub(truth, f.value(run))
	if run[0] != 0 && run[f.Limbs*f.Stride]>>(Bits-1) != 1 {
		return -1
	} else if short.Sign() == 0 {
		return 0
	}
	units, _ := short.SetMantExp(short.Quo(short, truth), f.Limbs*Bits).Float64()
	return units
}

// checkEverySet runs an operation with each instruction set, and demands the numbers of its plain twin.
func checkEverySet(t *testing.T, f Format, plain, operation func(m *Machine, dst []uint64)) []uint64 {
	t.Helper()
	want := f.NewRun()
	plain(NewMachine(f, simd.Portable), want)
	for _, set := range simd.All() {
		got := f.NewRun()
		got[testLength] = 77
		operation(NewMachine(f, set), got)
		for i := range testLength {
			if got[i] != want[i] || f.value(got[i:]).Cmp(f.value(want[i:])) != 0 || got[testLength] != 77 {
				t.Fatalf("%v differs from its twin at number %d, with %d limbs", set, i, f.Limbs)
			}
		}
	}
	return want
}

func randomTerms(random *rand.Rand, f Format, count, spread int) []Term {
	table := func(bits int) []uint64 {
		entries := make([]uint64, f.Stride)
		for i := range entries {
			entries[i] = [...]uint64{0, 1<<bits - 1, 1 << (bits - 1), random.Uint64N(1 << bits), random.Uint64N(1<<bits) >> random.IntN(bits)}[random.IntN(5)]
		}
		return entries
	}
	terms, paired, tabled := make([]Term, count), random.IntN(count+1), random.IntN(count+1)
	for j := range terms {
		t, bits := &terms[j], 1+random.IntN(62)
		t.Source, t.Shift, t.Constant = randomRun(random, f, spread)[random.IntN(Cell):], int64(random.IntN(spread)-60), random.Uint64()>>random.IntN(65)
		if j < min(paired, tabled) {
			t.A, t.B, t.C, t.D = table(bits), table(63-bits), table(63-bits), table(bits)
		} else if j < tabled {
			t.A, t.B = table(bits), table(64-bits)
		}
	}
	return terms
}

func TestCombineMatchesItsTwinAndItsBound(t *testing.T) {
	random, worst := rand.New(rand.NewPCG(1, 1)), 0.0
	for _, limbs := range testLimbs {
		for _, count := range []int{1, 2, 2, 2, 3, 11, MaxTerms} {
			for _, spread := range []int{1, 15, 40, 40 * limbs, 3000} {
				f := Format{limbs, testLength + 2*Cell}
				terms := randomTerms(random, f, count, spread)
				got := checkEverySet(t, f, func(m *Machine, dst []uint64) { m.combinePlainly(dst, testLength, terms) },
					func(m *Machine, dst []uint64) { m.Combine(dst, testLength, terms) })
				for i := range testLength {
					truth := new(big.Float).SetPrec(20_000)
					for _, term := range terms {
						x := f.value(term.Source[i:])
						truth.Add(truth, x.SetMantExp(x.Mul(x, new(big.Float).SetUint64(term.coefficient(i))), int(term.Shift)))
					}
					share := f.shortfall(got[i:], truth) / CombineLoss(count)
					if worst = max(worst, share); share < 0 || share > 1 {
						t.Fatalf("%d limbs, %d terms: short by %g of the bound", limbs, count, share)
					}
				}
			}
		}
	}
	if worst < 0.2 {
		t.Errorf("the bound is loose: the worst error is %g of it", worst)
	}
}

// Every half that a column receives is as large as it can be.
func TestTheLongestSumDoesNotOverflow(t *testing.T) {
	f := Format{4, testLength + Cell}
	ones := f.NewRun()
	for i := range ones {
		if ones[i] = mask; i < f.Stride {
			ones[i] = Bias
		}
	}
	terms := slices.Repeat([]Term{{Source: ones, Constant: 1<<64 - 1}}, MaxTerms)
	got := checkEverySet(t, f, func(m *Machine, dst []uint64) { m.combinePlainly(dst, testLength, terms) },
		func(m *Machine, dst []uint64) { m.Combine(dst, testLength, terms) })
	truth := f.value(ones)
	truth.Mul(truth, big.NewFloat(MaxTerms)).Mul(truth, new(big.Float).SetUint64(1<<64-1))
	if units := f.shortfall(got, truth); units < 0 || units > CombineLoss(MaxTerms) {
		t.Errorf("short by %g units", units)
	}
}

func TestMultiplyMatchesItsTwinAndItsBound(t *testing.T) {
	random, worst := rand.New(rand.NewPCG(2, 2)), 0.0
	for _, limbs := range slices.Repeat(testLimbs, 20) {
		f := Format{limbs, testLength + 2*Cell}
		a, b := randomRun(random, f, 100), randomRun(random, f, 100)[3:]
		got := checkEverySet(t, f, func(m *Machine, dst []uint64) { m.multiplyPlainly(dst, a, b, testLength) }, func(m *Machine, dst []uint64) {
			for k := range limbs + 1 {
				copy(dst[k*f.Stride:][:testLength], a[k*f.Stride:])
			}
			m.Multiply(dst, dst, b, testLength)
		})
		for i := range testLength {
			x := f.value(a[i:])
			share := f.shortfall(got[i:], x.Mul(x, f.value(b[i:]))) / f.MultiplyLoss()
			if worst = max(worst, share); share < 0 || share > 1 {
				t.Fatalf("%d limbs: short by %g of the bound", limbs, share)
			}
		}
	}
	if worst < 0.2 {
		t.Errorf("the bound is loose: the worst error is %g of it", worst)
	}
}

func TestTotalIsTheSumOfTheFloors(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for _, limbs := range testLimbs {
		for n, spread := range map[int]int{Cell: 60 * limbs, 200: 60 * limbs, 9000: 1} {
			f := Format{limbs, n}
			run, want, top := randomRun(random, f, spread), new(big.Int), spread-1
			for i := range n {
				x := f.value(run[i:])
				floor, _ := x.SetMantExp(x, limbs*Bits-top).Int(nil)
				want.Add(want, floor)
			}
			for _, set := range simd.All() {
				var got big.Int
				if NewMachine(f, set).Total(&got, run, n, Bias+int64(top)); got.Cmp(want) != 0 {
					t.Fatalf("%v, %d numbers of %d limbs: got %v, want %v", set, n, limbs, &got, want)
				}
			}
		}
	}
}

func TestSpanFindsTheCellsAboveTheCutoff(t *testing.T) {
	const n = 10 * Cell
	random, f := rand.New(rand.NewPCG(4, 4)), Format{2, n}
	for range 300 {
		run := func() []uint64 { return randomRun(random, f, 10) }
		factors, cutoff := Factors{run(), run(), run(), run(), run()}, int64(20+random.IntN(18))
		wantFirst, wantEnd, wantTop := 0, 0, int64(-Bias)
		for i := n - 1; i >= 0; i-- {
			for _, last := range [][]uint64{factors.D, factors.E} {
				key := int64(factors.A[i]+factors.B[i]+factors.C[i]+last[i]) - 4*Bias
				if wantTop = max(wantTop, key); key > cutoff {
					wantFirst, wantEnd = i/Cell*Cell, max(wantEnd, (i/Cell+1)*Cell)
				}
			}
		}
		for _, set := range simd.All() {
			if first, end, top := NewMachine(f, set).Span(factors, n, cutoff); first != wantFirst || end != wantEnd || top != wantTop {
				t.Fatalf("%v: got %d, %d, %d; want %d, %d, %d", set, first, end, top, wantFirst, wantEnd, wantTop)
			}
		}
	}
}

func TestStoreTruncates(t *testing.T) {
	f, third := Format{3, Cell}, new(big.Float).SetPrec(400).Quo(big.NewFloat(1), big.NewFloat(3))
	run := f.NewRun()
	if f.Store(run, third); f.value(run).Cmp(third.SetMode(big.ToZero).SetPrec(3*Bits)) != 0 {
		t.Errorf("got %v", f.value(run))
	}
}
