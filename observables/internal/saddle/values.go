package saddle

import (
	"context"
	"errors"
	"math"
	"math/big"

	"github.com/bsyk-exact/bsyk/bigmath"
)

// ErrNoSaddle says that none could be enclosed.
var ErrNoSaddle = errors.New("no saddle point could be certified")

// Values encloses s and s0.
type Values struct{ Density, Constant bigmath.Ball }

// At encloses the values at an age above 0, with errors of about 2^−bits. After ErrNoSaddle, more bits may help.
func (p *Problem) At(ctx context.Context, age *big.Rat, bits int) (Values, error) {
	const tooCloseForFloats = 1e-9
	roots, err := p.rootsAt(ctx, toFloat(age))
	if err != nil {
		return Values{}, err
	}
	enclosedAge := bigmath.Prec(2*bits + 2*p.lostBits(toFloat(age)) + 64).Rat(age)

	var rivals []proof
	for _, r := range roots {
		if r.density > roots[0].density+tooCloseForFloats {
			break
		}
		proved, err := p.prove(ctx, r, enclosedAge, bits)
		if errors.Is(err, errUnproved) {
			return Values{}, ErrNoSaddle
		}
		if err != nil {
			return Values{}, err
		}
		rivals = append(rivals, proved)
	}
	return p.lowestOf(rivals)
}

// lowestOf needs one to be below all the others for sure, and to have a positive determinant.
func (p *Problem) lowestOf(rivals []proof) (Values, error) {
	var densities []bigmath.Ball
	for _, r := range rivals {
		densities = append(densities, r.density(r.balls, p))
	}
	for i, r := range rivals {
		above := 0
		for _, other := range densities {
			if r.Sub(other, densities[i]).Sign() > 0 {
				above++
			}
		}
		if above == len(rivals)-1 && r.determinant(r.balls).Sign() > 0 {
			return Values{densities[i], r.constant(r.balls, p, r.saddles)}, nil
		}
	}
	return Values{}, ErrNoSaddle
}

// SmallBits guesses how far below 1 the smallest value is at an age. All start in proportion to the age and to the
// share, and one constant dies away unless the halves are equal.
func (p *Problem) SmallBits(age *big.Rat) int {
	early := max(0, -bigmath.Prec(64).Rat(age).Abs().Log2())
	late := 0.0
	if p.kind != AD && !p.isHalf() && p.scrambles() {
		late = toFloat(age) * math.Log2E
	}
	return int(early + late - math.Log2(toFloat(p.share)))
}

// Seconds guesses the time of At, apart from the ladder that all ages share.
func (p *Problem) Seconds(age float64, bits int) float64 {
	const secondsPerStep, usualBits = 4e-4, 100
	length := float64(bits+p.lostBits(age)) / usualBits
	nodes := math.Log2(float64(p.couplings[len(p.couplings)-1].Q)) / 2 * math.Sqrt(float64(len(p.couplings)))
	perStep := length*length + math.Pow(length, 4)/16
	if age < 1e-3 { // A short step needs few terms.
		perStep /= 1 + math.Pow(math.Log2(max(age, 1e-300))/3, 2)/4
	}
	return 2 * float64(p.steps(age)) * nodes * perStep * secondsPerStep
}
