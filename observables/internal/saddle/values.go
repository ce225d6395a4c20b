package saddle

import (
	"context"
	"errors"
	"math/big"

	"github.com/bsyk-exact/bsyk/bigmath"
)

// ErrNoSaddle says that none could be enclosed. More bits may help.
var ErrNoSaddle = errors.New("no saddle point could be certified")

// Values encloses s and s0.
type Values struct{ Density, Constant bigmath.Ball }

// At encloses the values at an age above 0, with relative errors of about 2^−bits. It proves every saddle that the
// search cannot tell from the lowest.
func (p *Problem) At(ctx context.Context, age *big.Rat, bits int) (Values, error) {
	const tooCloseForFloats = 1e-9
	roots, err := p.rootsAt(ctx, toFloat(age))
	if err != nil {
		return Values{}, err
	}
	bits += p.smallBits(age)
	ageBits := 2*bits + 2*p.lostBits(toFloat(age)) + 64 // so many that its rounding never counts
	enclosedAge := bigmath.Prec(ageBits).Rat(age)

	var rivals []proof
	for _, r := range roots {
		if r.density > roots[0].density+tooCloseForFloats {
			break
		}
		proved, err := p.prove(ctx, r, enclosedAge, bits)
		if err != nil {
			return Values{}, err
		}
		rivals = append(rivals, proved)
	}
	return p.lowestOf(rivals)
}

// lowestOf needs one saddle that is surely below all the others, and stable.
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
		if above == len(rivals)-1 && r.isStable() {
			return Values{densities[i], r.constant(r.balls, p, r.saddles)}, nil
		}
	}
	return Values{}, ErrNoSaddle
}
