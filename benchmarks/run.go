// Package benchmarks times bsyk-exact beside other solvers on a fixed set of problems, and counts their
// correct digits. docs/benchmarks.md describes the problems, the peers and the protocol for entering a solver.
package benchmarks

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"time"

	"github.com/cockroachdb/apd/v3"

	"github.com/bsyk-exact/bsyk/internal/process"
	"github.com/bsyk-exact/bsyk/observables"
)

// referenceGuard is how many more digits the reference has than the problem asks for.
const referenceGuard = 10

// Options say what to run.
type Options struct {
	Executable string        // the path of bsyk-exact
	Level      string        // "small", "default", "large" or "huge"
	Peers      []string      // some of Peers()
	Entries    []Entry       // more solvers
	Timeout    time.Duration // for each run; 0 is the level's own
	Threads    int           // for bsyk-exact and bigfloat; 0 is one for each core
	Progress   func(fraction float64)

	Kinds  []string // if set, only these of "entropy" and "otoc"
	Sizes  []int    // if set, these N take the place of the level's
	Digits []int    // if set, each N is run at each of these precisions
}

// Entry is a user's solver: a shell command, to which each problem is appended as arguments.
type Entry struct{ Name, Command string }

// Status says how a run ended.
type Status string

// The ways for a run to end.
const (
	Done     Status = "done"
	Failed   Status = "failed"
	TimedOut Status = "timeout"
	Skipped  Status = "skipped"
)

// Result is one run of one solver. Only a run that is Done has figures.
type Result struct {
	Problem
	Solver string `json:"solver"`
	Status Status `json:"status"`
	Note   string `json:"note,omitempty"`

	Seconds    float64 `json:"seconds,omitempty"`
	CPUSeconds float64 `json:"cpu_seconds,omitempty"`
	// Ratio is Seconds over that of bsyk-exact on the same problem.
	Ratio     float64 `json:"ratio,omitempty"`
	PeakBytes int64   `json:"peak_bytes,omitempty"`
	// PeakIsBound is set if the true peak may be lower.
	PeakIsBound bool `json:"peak_is_bound,omitempty"`
	// CertifiedDigits are proved by the solver itself. CorrectDigits agree with bsyk-exact at more digits;
	// they are nil if no comparison was made.
	CertifiedDigits int  `json:"certified_digits,omitempty"`
	CorrectDigits   *int `json:"correct_digits,omitempty"`

	values []*apd.Decimal
}

// Report is a whole run of the suite.
type Report struct {
	Level          string              `json:"level"`  // "custom" if the sizes or digits were chosen
	Digits         int                 `json:"digits"` // the precision at which the growth with N is measured
	TimeoutSeconds float64             `json:"timeout_seconds"`
	Hardware       Hardware            `json:"hardware"`
	Times          map[string][]string `json:"times"`
	Solvers        []Solver            `json:"solvers"`
	Results        []Result            `json:"results"`
	Growth         []Growth            `json:"growth"`
}

// Run runs the suite, one process at a time. A solver's failure is part of the report, not an error.
func Run(ctx context.Context, o Options) (Report, error) {
	l, ok := levels[o.Level]
	if !ok {
		return Report{}, fmt.Errorf("unknown level %q", o.Level)
	}
	l.timeout = cmp.Or(o.Timeout, l.timeout)
	l = l.chosen(o)
	if len(l.problems) == 0 {
		const reason = "has no problem of that kind; choose the sizes, or another level"
		return Report{}, &observables.InputError{Parameter: "level", Value: o.Level, Reason: reason}
	}

	if o.Sizes != nil || o.Digits != nil {
		o.Level = "custom"
		if err := refuseUnreachable(ctx, o, l.problems); err != nil {
			return Report{}, err
		}
	}
	return runLevel(ctx, o, l)
}

func runLevel(ctx context.Context, o Options, l level) (Report, error) {
	dir, err := os.MkdirTemp("", "bsyk-bench-")
	if err != nil {
		return Report{}, err
	}
	defer os.RemoveAll(dir)

	solvers, err := assemble(ctx, o, dir, l.timeout)
	if err != nil {
		return Report{}, err
	}
	report := Report{
		Level:          o.Level,
		Digits:         o.mainDigits(),
		TimeoutSeconds: l.timeout.Seconds(),
		Hardware:       describeHardware(ctx, o.Threads),
		Times:          map[string][]string{entropy: slices.Clone(times[entropy]), otoc: slices.Clone(times[otoc])},
		Solvers:        solvers,
		Growth:         []Growth{},
	}

	for i, p := range l.problems {
		var round []Result
		for _, s := range solvers {
			reason := s.reasonToSkip(p, report.Results)
			if reason != "" {
				round = append(round, Result{Problem: p, Solver: s.Name, Status: Skipped, Note: reason})
			} else {
				round = append(round, s.solve(ctx, p, l.timeout))
			}
		}
		compare(ctx, solvers[0], round)
		if err := ctx.Err(); err != nil {
			return Report{}, err
		}
		report.Results = append(report.Results, round...)
		if o.Progress != nil {
			o.Progress(float64(i+1) / float64(len(l.problems)))
		}
	}

	for _, kind := range []string{entropy, otoc} {
		for _, s := range solvers {
			report.Growth = append(report.Growth, growth(s, kind, report.Digits, report.Results)...)
		}
	}
	return report, nil
}

// assemble prepares the solvers, bsyk-exact first, and times their start-up.
func assemble(ctx context.Context, o Options, dir string, timeout time.Duration) ([]Solver, error) {
	solvers := []Solver{ownSolver(Own, "automatic route and kernel, proved", o)}
	for _, name := range o.Peers {
		if !slices.Contains(Peers(), name) {
			return nil, fmt.Errorf("unknown peer %q", name)
		}
		solvers = append(solvers, peer(ctx, name, dir, o))
	}
	for _, entry := range o.Entries {
		solvers = append(solvers, enteredSolver(entry))
	}

	for i, s := range solvers {
		if slices.ContainsFunc(solvers[:i], func(other Solver) bool { return other.Name == s.Name }) {
			return nil, fmt.Errorf("two solvers are named %q", s.Name)
		}
		if s.Absent == "" {
			solvers[i].StartUpSeconds = s.startUp(ctx, o.startUpProblem(), timeout)
		}
	}
	return solvers, nil
}

// startUp is the best of three runs, of which the first also fills the file cache. It is 0 if one fails.
func (s Solver) startUp(ctx context.Context, p Problem, timeout time.Duration) float64 {
	best := math.Inf(1)
	for i := 0; i < 3 && best > 0; i++ {
		best = min(best, s.solve(ctx, p, timeout).Seconds)
	}
	return best
}

func (s Solver) reasonToSkip(p Problem, earlier []Result) string {
	switch {
	case s.Absent != "":
		return "absent"
	case s.fixed && p.Digits > standardDigits:
		return "its precision is fixed"
	case slices.ContainsFunc(earlier, func(r Result) bool {
		return r.Solver == s.Name && r.Status == TimedOut && p.outgrows(r.Problem)
	}):
		return "a smaller problem timed out"
	}
	return ""
}

func (s Solver) solve(ctx context.Context, p Problem, timeout time.Duration) Result {
	r := Result{Problem: p, Solver: s.Name, Status: Done}
	m := process.Measure(ctx, s.command(p), timeout)
	if m.Err == nil {
		r.values, m.Err = parseValues(s.values(m.Output), p.valueCount())
	}

	switch {
	case errors.Is(m.Err, process.ErrTimeout):
		r.Status = TimedOut
	case m.Err != nil:
		r.Status = Failed
		r.Note = m.Err.Error()
	default:
		r.Seconds = m.Wall.Seconds()
		r.CPUSeconds = m.CPU.Seconds()
		r.PeakBytes = m.Peak
		r.PeakIsBound = m.PeakIsBound
		if s.proves {
			r.CertifiedDigits = p.Digits
		}
	}
	return r
}

// compare fills in the ratios and correct digits of one problem's results, of which the first is bsyk-exact's.
// The reference is neither timed nor limited, and is computed only if another solver has answered.
func compare(ctx context.Context, own Solver, round []Result) {
	var reference Result
	if slices.ContainsFunc(round[1:], func(r Result) bool { return r.Status == Done }) {
		finer := round[0].Problem
		finer.Digits += referenceGuard
		reference = own.solve(ctx, finer, math.MaxInt64)
	}

	for i := range round {
		r := &round[i]
		if r.Status != Done {
			continue
		}
		if round[0].Status == Done {
			r.Ratio = r.Seconds / round[0].Seconds
		}
		switch reference.Status {
		case Done:
			r.CorrectDigits = new(correctDigits(r.values, reference.values, r.Digits))
		case Failed:
			r.Note = "no reference: " + reference.Note
		}
	}
}
