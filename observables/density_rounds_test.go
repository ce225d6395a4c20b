package observables

import (
	"context"
	"errors"
	"math/big"
	"slices"
	"testing"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/saddle"
)

func TestAPartJustBesideAHalfIsRefused(t *testing.T) {
	parts := map[string]bool{"0.499999": false, "0.4999991": true, "0.5": false, "0.5000009": true}
	for text, isRefused := range parts {
		part, _ := new(big.Rat).SetString(text)
		_, err := EntropyDensities(Model{Q: 4}, part)
		var refusal *InputError
		if errors.As(err, &refusal) != isRefused {
			t.Errorf("%s gives the error %v", text, err)
		}
	}
}

func TestSaddlesAreRedoneUntilAllDigitsAreDecided(t *testing.T) {
	first := firstSaddleBits(3)
	texts, err := decideSaddles(3, func(bits int) ([]bigmath.Ball, error) {
		if bits == first {
			return []bigmath.Ball{bigmath.Int(7)}, saddle.ErrNoSaddle
		}
		return []bigmath.Ball{bigmath.Int(1), bigmath.Int(2).Widen(bigmath.Pow2(int64(first + 60 - bits)))}, nil
	})
	if err != nil || !slices.Equal(texts, []string{"1.00e+00", "2.00e+00"}) {
		t.Errorf("got %v, with the error %v", texts, err)
	}
}

func TestUndecidedSaddlesGiveNoDigits(t *testing.T) {
	wide := []bigmath.Ball{bigmath.Int(1).Widen(bigmath.Pow2(-1))}
	outcomes := map[error]error{
		nil:                bigmath.ErrUndecided,
		saddle.ErrNoSaddle: saddle.ErrNoSaddle,
		context.Canceled:   context.Canceled,
	}
	for failure, want := range outcomes {
		texts, err := decideSaddles(3, func(int) ([]bigmath.Ball, error) { return wide, failure })
		if texts != nil || !errors.Is(err, want) {
			t.Errorf("got %v with the error %v, want %v", texts, err, want)
		}
	}
}
