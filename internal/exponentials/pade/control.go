package pade

import (
	"context"
	"math"
	"math/big"

	"github.com/bsyk-exact/bsyk/bigmath"
)

// Stepper is a solver whose steps a Controller chooses. Lengths and errors are binary logarithms.
type Stepper interface {
	// LogStep is the length of the next step.
	LogStep() float64
	// SetLogStep asks for another length, which the stepper may round down.
	SetLogStep(log float64)
	// Try computes the next step without taking it.
	Try(ctx context.Context) (Trial, error)
	// Left is the time from now to the last one that is asked for.
	Left() *big.Rat
}

// Trial is a step that has been computed, but not yet taken.
type Trial struct {
	Error float64 // of the approximation, which goes about as step^order
	Noise float64 // below this the Error drowns in others, which a shorter step would not lessen
	Take  func()  // moves the stepper to the end of the step
}

// Controller chooses the lengths of steps. It only chooses effort: a stepper bounds the error of any step that it
// takes. Lengths and errors are binary logarithms.
type Controller struct {
	Order  int
	Budget float64 // the error that one step may add

	Shortest, Longest float64
	MostShrinking     float64 // from one trial to the next
	MostRetries       int     // after so many, a step is taken whatever its error

	// FactorizationSteps is what a change of length costs, in steps.
	FactorizationSteps float64
	// GrowthInNoise, if set, is added to a step whose error is below the noise, and so says nothing about the right
	// length. A step that had to be shortened is exempt.
	GrowthInNoise float64
}

const (
	// A step may pass its budget by slackBits, since a retry costs a factorization.
	slackBits = 3
	// A retry shrinks further than the error predicts, by a factor and a margin, so that one is usually enough.
	retryFactor, retryMargin = 1.3, 0.05
	// A step grows by leastGrowth bits or more, or not at all. Its error is trusted for at most mostGrowth.
	leastGrowth, mostGrowth = 0.3, 2
	// A step that is this much longer than the time left still reaches the end when it is rounded down.
	roundingMargin = 0.1
)

// Advance takes one step, as short as it has to be, and chooses the next. If it fails, no step was taken.
func (c Controller) Advance(ctx context.Context, s Stepper) error {
	for retries := 0; ; retries++ {
		trial, err := s.Try(ctx)
		if err != nil {
			return err
		}

		// Changing the length by so many bits would just use up the budget.
		change := (c.Budget - trial.Error) / float64(c.Order)
		tooLong := trial.Error > max(c.Budget+slackBits, trial.Noise)
		if tooLong && retries < c.MostRetries && s.LogStep() > c.Shortest {
			change = max(-c.MostShrinking, retryFactor*change-retryMargin)
			s.SetLogStep(max(c.Shortest, s.LogStep()+change))
			continue
		}

		trial.Take()
		change = min(change, mostGrowth)
		if c.GrowthInNoise > 0 && trial.Error < trial.Noise && retries == 0 {
			change = c.GrowthInNoise
		}
		c.lengthen(s, change)
		return nil
	}
}

// lengthen makes the step longer by up to 2^change, if that saves more than the new factorization costs.
func (c Controller) lengthen(s Stepper, change float64) {
	left := s.Left()
	if left.Sign() <= 0 {
		return
	}

	step := s.LogStep()
	logLeft := bigmath.Prec(64).Rat(left).Abs().Log2()
	longer := min(step+change, c.Longest, logLeft+roundingMargin)
	stepsLeft := math.Exp2(logLeft - step)
	stepsSaved := stepsLeft * (1 - math.Exp2(step-longer))
	if longer > step+leastGrowth && stepsSaved > c.FactorizationSteps {
		s.SetLogStep(longer)
	}
}
