package octave

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/sparse"
)

func (h *hahn) evaluate(family int, v band, u bigmath.Ball) (sum bigmath.Ball) {
	current := bigmath.Int(1)
	before := bigmath.Ball{}
	for n := range v.end() {
		sum = fine.Add(sum, fine.Mul(v.at(n), current))
		current, before = fine.Sub(fine.Mul(u, current), fine.Mul(h.b[family][n], before)), current
	}
	return sum
}

func TestShiftsAndHeightsOfHahnPolynomials(t *testing.T) {
	const half, count = 2, 12
	for _, rows := range []int{7, 50, 1 << 30} {
		h := newHahn(fine, rows, 2*half, count)
		u := func(row int) bigmath.Ball {
			return fine.QuoInt(bigmath.Int(4*int64(row)-2*int64(rows)+2), int64(rows))
		}
		for n := range count {
			for j, shifted := range h.shifts(n, half) {
				got := h.evaluate(2*half, shifted, u(3))
				want := h.values(3+j-half, count).at(n)
				if !got.Overlaps(want) || got.Rad().Log2() > -300 {
					t.Errorf("%d rows, degree %d, offset %d: %v against %v", rows, n, j-half, got, want)
				}
			}
			for family := range 2*half + 1 {
				// The bound holds between the rows too, and is attained at the ends.
				largest := math.Inf(-1)
				for i := range int64(41) {
					point := fine.QuoInt(bigmath.Int(i-20), 10)
					largest = max(largest, h.evaluate(family, single(n), point).Abs().Log2())
				}
				height := h.heights(family)[n].Log2()
				if math.Abs(largest-height) > 1e-9 {
					t.Errorf("%d rows, family %d, degree %d: 2^%g against 2^%g", rows, family, n, largest, height)
				}
			}
		}
	}
}

// trueIntegral samples ∫‖Σφ_j·ρ_j‖ on every row, for the latest solutions and the given vector.
func (s *stepper) trueIntegral(x [][]bigmath.Ball) (integral float64) {
	const samples = 24
	rows, poles := s.Matrix.Size, s.scheme.Poles
	start := make([]bigmath.Ball, rows)
	w := make([][]bigmath.Complex, rows)
	for i, r := range s.regions {
		for row := r.low; row < r.high; row++ {
			w[row] = make([]bigmath.Complex, len(poles))
			if r.idle {
				continue
			}
			b := r.valueAt(row)
			for n, entry := range b.entries {
				start[row] = fine.Add(start[row], fine.Mul(entry, x[i][b.first+n]))
				for j := range poles {
					w[row][j] = fine.ComplexAdd(w[row][j], fine.ComplexScale(s.at(r.w[b.first+n], j), entry))
				}
			}
		}
	}
	largest := make([]float64, samples)
	for row := range rows {
		residuals := make([]bigmath.Complex, len(poles))
		for j, z := range poles {
			residuals[j] = fine.ComplexSub(fine.ComplexMul(z, w[row][j]), bigmath.Complex{Re: start[row]})
			entries := s.row(row)
			for d := range entries {
				if entries[d].Sign() != 0 {
					scaled := fine.Mul(s.length(), fine.BigInt(&entries[d]))
					residuals[j] = fine.ComplexSub(residuals[j], fine.ComplexScale(w[row+d-s.half][j], scaled))
				}
			}
		}
		polynomial := s.scheme.Polynomial(residuals)
		for i := range samples {
			theta := fine.Rat(big.NewRat(int64(2*i+1), 2*samples))
			largest[i] = max(largest[i], math.Abs(fine.Horner(polynomial, theta).Float64()))
		}
	}
	for _, value := range largest {
		integral += value / samples
	}
	return integral
}

// Each case makes one part of the residual far larger than the others.
func TestEachPartOfTheResidualIsBounded(t *testing.T) {
	g := growth{160, 4, 1}
	oneBlock := func(s *stepper) {
		s.edges = []int{0}
		s.regions = s.layOut()[:1]
		s.store([][]bigmath.Ball{s.start(s.regions[0])})
	}
	built := func(s *stepper) *region {
		s.buildExact(s.regions[0])
		return s.regions[0]
	}
	widen := func(bands []band) { bands[0].entries[0] = widened(bands[0].entries[0], 20) }
	for name, spoil := range map[string]func(*stepper){
		"the highest degrees": oneBlock,
		"junctions": func(s *stepper) {
			s.edges = []int{20}
			s.regions = s.layOut()
			for n := range s.regions[1].equations {
				s.regions[1].x[n] = bigmath.Int(1)
			}
		},
		"a poor solve": func(s *stepper) {
			s.prepare(s.regions[0])
			s.set(s.regions[0].factor(3, 4), s.zero)
		},
		"a poor solve in a block": func(s *stepper) {
			s.effort.Degree = 20
			oneBlock(s)
			s.prepare(s.regions[0])
			s.set(s.regions[0].factor(3, 1), s.zero)
		},
		"a wide generator": func(s *stepper) { widen(built(s).generator) },
		"a wide mass":      func(s *stepper) { widen(built(s).mass) },
		"a wide vector":    func(s *stepper) { s.regions[0].x[0] = widened(s.regions[0].x[0], 20) },
		"wide poles": func(s *stepper) {
			poles := slices.Clone(s.scheme.Poles)
			poles[0].Re = widened(poles[0].Re, 20)
			s.poles, s.poleError = s.pack(poles)
		},
	} {
		effort := g.goal(-8).Effort()
		effort.Degree = 3
		effort.ExactRows = g.n
		effort.Bits = 250
		s := NewPlan(g.times(1), -200, effort).newStepper(g.system(false, 0), sparse.BigFloat)
		x := [][]bigmath.Ball{slices.Clone(s.regions[0].x)}
		spoil(s)
		if name != "a wide vector" {
			x = nil
			for _, r := range s.regions {
				x = append(x, r.x)
			}
		}
		bound := math.Exp2(s.compute().space.Log2())
		truth := s.trueIntegral(x)
		loose := s.regions[0].equations < 10 && bound > 100*truth
		if truth > bound || truth < 1e-20 || loose {
			t.Errorf("%s: the integral is %g, and its bound %g", name, truth, bound)
		}
	}
}

func TestFormsAndWeightsBoundTheirErrors(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	closest := math.Inf(-1)
	number := func() bigmath.Ball { return fine.QuoInt(bigmath.Int(random.Int64N(2e9)-1e9), 1e9+7) }
	numbers := func() (values []bigmath.Complex) {
		for range 16 {
			values = append(values, bigmath.Complex{Re: number(), Im: number()})
		}
		return values
	}
	for trial := range 120 {
		m := newMachine(16, 0, sparse.Kernels()[trial%len(sparse.Kernels())])
		values, _ := m.pack(numbers())
		factor := number()
		given := numbers()
		if trial%3 == 0 { // factors that the machine holds exactly, so that only its products are off
			factor = bigmath.Int(random.Int64N(1 << 60)).Scale(-60)
		}
		wideFactor := factor
		wideWeights := slices.Clone(given)
		if trial%3 == 1 {
			wideFactor = widened(factor, 30)
			wideWeights[0].Re = widened(given[0].Re, 20)
		}
		f := m.newForm(bigmath.Int(1), band{0, []bigmath.Ball{wideFactor}})
		got := m.newBundles(1)[0]
		m.apply(got, f, []bundle{values})
		var sum bigmath.Ball
		for j, weight := range given {
			miss := fine.ComplexSub(m.at(got, j), fine.ComplexScale(m.at(values, j), factor)).Abs()
			closest = max(closest, miss.Log2()-f.error.Log2())
			sizesHold := !f.size.Less(m.at(got, j).Abs()) && !m.size(values).Less(m.at(values, j).Abs())
			if f.error.Less(miss) || !sizesHold {
				t.Fatalf("%s: a form is off by 2^%g, and allows 2^%g", m.kernel(), miss.Log2(), f.error.Log2())
			}
			sum = fine.Add(sum, fine.ComplexMul(weight, m.at(values, j)).Re)
		}
		converted := []weights{m.newWeights(wideWeights)}
		if got := m.combine(converted[0], values); !got.Overlaps(sum) {
			t.Fatalf("%s: %v misses %v", m.kernel(), got, sum)
		}
		size := m.sumOfSizes(converted, values)
		if size.Less(sum.Abs()) || size.Log2() > sum.Abs().Log2()+0.01 {
			t.Fatalf("%s: %v is given the size 2^%g", m.kernel(), sum, size.Log2())
		}
	}
	if closest < -2 {
		t.Errorf("forms use only 2^%g of their bound", closest)
	}
}

func TestARoughSumOfSizesCoversTheDigitsThatItSkips(t *testing.T) {
	const poles, keptBits, weightBits = 128, 84, 40
	for _, kernel := range sparse.Kernels() {
		m := newMachine(poles, 140, kernel)
		weight := bigmath.Complex{Re: bigmath.Int(1).Scale(weightBits)}
		all := []weights{m.newWeights(slices.Repeat([]bigmath.Complex{weight}, poles))}
		for _, exponent := range []int64{0, -keptBits - 2} { // The second is rounded to zero.
			value := bigmath.Complex{Re: bigmath.Int(1).Scale(exponent)}
			values, _ := m.pack(slices.Repeat([]bigmath.Complex{value}, poles))
			truth := bigmath.Int(poles).Scale(weightBits + exponent).Abs()
			got := m.roughSumOfSizes(all, values, keptBits)
			loosest := truth.Scale(1).Add(bigmath.Pow2(weightBits - keptBits + 12))
			if got.Less(truth) || loosest.Less(got) {
				t.Errorf("%s: 2^%g is given the size 2^%g", kernel, truth.Log2(), got.Log2())
			}
		}
	}
}
