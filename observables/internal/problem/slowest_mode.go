package problem

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/eigen"
	"github.com/bsyk-exact/bsyk/observables/internal/near"
	"github.com/bsyk-exact/bsyk/observables/internal/walk"
	"github.com/bsyk-exact/bsyk/sparse"
)

// At t = ∞ an echo that fades is 0, and so is F. What the echo normalises has a limit. The walk is symmetric, so of the
// strings that can be reached only its slowest mode is left. That mode is positive and unique, and so weighs all the
// strings of one size alike. The shares of the sizes are the eigen.Profile of sector 0.

// fader is a problem whose values at t = ∞ may need that profile.
type fader interface {
	// slowestMode returns nil if they do not.
	slowestMode() *slowestMode
}

// slowestMode is that of a string of a sites, which can change its size.
type slowestMode struct {
	walk.Model
	a         int
	columns   string  // names what depends on it
	extraBits float64 // that those lose to cancellation
	everySize bool    // whether the least shares count too
}

// fadesUnevenly reports whether a string that can change its size reaches some that fade at different rates. If not,
// the fading is a common factor, and the normalised values have the plateau of a perfect echo.
func fadesUnevenly(m walk.Model, a int) bool {
	if (sizeProblem{m, a}).Constant() || !m.Fades() {
		return false
	}
	if m.Stationary().Spreads(a) {
		return !m.Sector(0, a, m.AllSizes()).Moving().FadesEvenly()
	}
	return m.IsNoisy()
}

// block holds the sizes of a string that spreads. Without noise it is folded, as the slowest mode is its own mirror
// image. A string that does not spread has two rows instead, for its own size and for that of its complement.
func (s *slowestMode) block() walk.Sector { return s.Sector(0, s.a, s.AllSizes()).Moving().Folded(1) }

func (s *slowestMode) spreads() bool { return s.Stationary().Spreads(s.a) }

// isFolded reports whether each row stands for a size and its mirror image, in equal parts.
func (s *slowestMode) isFolded() bool {
	return s.spreads() && s.block() != s.Sector(0, s.a, s.AllSizes()).Moving()
}

func (s *slowestMode) sizeOf(row int) int {
	if s.spreads() {
		return s.block().Size(row)
	}
	return []int{s.a, s.N - s.a}[row]
}

// head keeps about so many rows, if the others are sure to fade much faster than the first. Otherwise it keeps all.
func (s *slowestMode) head(rows float64) eigen.Head {
	if !s.spreads() {
		return eigen.Head{Matrix: distributionProblem{sizeProblem{s.Model, s.a}}.twoStates(), Rows: 2}
	}
	b := s.block()
	whole := eigen.Head{Matrix: b.Matrix(), Rows: b.Rows}
	rows = max(rows, float64(b.HalfWidth()))
	if s.everySize || rows > float64(b.Rows/2) {
		return whole
	}
	loss := s.LeastLoss(walk.Sizes{Low: b.Size(int(rows)), High: b.Size(b.Rows - 1)})
	twiceFirst := s.Leaving(b.Size(0))
	if loss.Cmp(twiceFirst.Lsh(twiceFirst, 1)) <= 0 {
		return whole
	}
	return eigen.Head{Matrix: whole.Matrix, Rows: int(rows), Loss: loss}
}

// decide rounds the values that a profile gives, with more bits and rows until they are decided.
func (s *slowestMode) decide(
	ctx context.Context, rounding near.Rounding, values func(near.Prec, *eigen.Profile) []near.Number,
) ([]string, error) {
	attempts := 0.0
	texts, err := decideOrFail(ctx, rounding, func(prec near.Prec) ([]near.Number, error) {
		attempts++
		head, bits := s.effort(float64(prec), attempts)
		profile, err := head.Profile(ctx, int(bits))
		if profile == nil || err != nil {
			return []near.Number{near.Of(unknown())}, err
		}
		return values(near.Prec(bits), profile), nil
	})
	if errors.Is(err, bigmath.ErrUndecided) {
		return nil, fmt.Errorf("%s at t = inf: %w; other digits or a late finite time may serve", s.columns, err)
	}
	return texts, err
}

// mean encloses the mean of a function within ±1, which is given on the rows of the profile. If it is odd, its sign
// changes with the mirror image.
func (s *slowestMode) mean(prec near.Prec, profile *eigen.Profile, f sparse.Vector, isOdd bool) near.Number {
	if isOdd && s.isFolded() {
		return near.Number{}
	}
	p := bigmath.Prec(prec)
	var sum bigmath.Ball
	for _, entry := range f {
		sum = p.Add(sum, p.Mul(profile.Shares[entry.Index], entry.Value))
	}
	return near.Of(sum.Widen(profile.Rest))
}

// CheckEnd refuses t = ∞ for a problem whose slowest mode is out of reach at any number of digits.
func CheckEnd(p Problem) error {
	const mostRows, fewBits = 1 << 23, 40
	mode := slowestModeOf(p)
	if mode == nil {
		return nil
	}
	head, bits := mode.effort(fewBits, 1)
	if head.Rows > mostRows || bits > float64(bigmath.MaxPrec/2) {
		return fmt.Errorf("the echo is 0 there, but the limit of %s needs the slowest mode on too many sizes; "+
			"a finite time, a smaller N or more noise would serve", mode.columns)
	}
	return nil
}

func slowestModeOf(p Problem) *slowestMode {
	fading, ok := p.(fader)
	if !ok {
		return nil
	}
	return fading.slowestMode()
}

// distribution rounds the share of every size from 0 to N.
func (s *slowestMode) distribution(ctx context.Context, rounding near.Rounding) ([]string, error) {
	isFolded := s.isFolded()
	return s.decide(ctx, rounding, func(_ near.Prec, profile *eigen.Profile) []near.Number {
		values := make([]near.Number, s.N+1)
		for row, share := range profile.Shares {
			size := s.sizeOf(row)
			if isFolded && 2*size != s.N {
				share = share.Scale(-1)
				values[s.N-size] = near.Of(share)
			}
			values[size] = near.Of(share)
		}
		return values
	})
}

// The rest of this file guesses costs.

// effort chooses the rows and the bits for values of so many bits. Each attempt takes more rows than the one before.
func (s *slowestMode) effort(wanted, attempt float64) (head eigen.Head, bits float64) {
	// While strings are short, the shares fall by the part of the weight that is kept, for each move that adds sites.
	guess := s.Guess()
	bits = wanted + s.extraBits + 16
	bitsPerMove := -math.Log1p(-guess.FadingShare()) * math.Log2E
	moves := 8 + (bits+16)/bitsPerMove
	head = s.head(attempt * moves * float64(guess.RowDegree()-2) / float64(s.Stride()))
	bits += math.Log2(float64(head.Rows))
	if !s.spreads() || head.Loss != nil {
		return head, bits
	}

	// The elimination ends at the first row. If the mode lies far from there, it has a share of about 2^−N in it.
	first := s.Leaving(s.sizeOf(0))
	middleLoss := s.LeastLoss(walk.Sizes{Low: s.N / 2, High: s.N / 2})
	if middleLoss.Cmp(first) < 0 || s.Leaving(s.sizeOf(head.Rows-1)).Cmp(first) < 0 {
		bits += float64(s.N)
	}
	return head, bits
}

// work counts the search for the eigenvalue, and three eliminations.
func (s *slowestMode) work(wanted float64) Work {
	const passes, productsPerOperation = 22, 3
	head, bits := s.effort(wanted, 1)
	rows := float64(head.Rows)
	half := float64(slices.Max(head.Matrix.Offsets))
	perPass := half*half + 3*half + 2
	return Work{
		Bits:     bits + 100,
		Products: rows * passes * perPass * productsPerOperation,
		Numbers:  rows * (2*half + 1) * (6 + 8000/(bits+100)),
	}
}
