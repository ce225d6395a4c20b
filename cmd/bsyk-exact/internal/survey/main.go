// Survey sets the estimates of bsyk-exact beside what its requests really take, or refits them. It is for developers,
// and docs/benchmarks.md describes it. Run it from the top of the repository.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"regexp"
)

var (
	count   = flag.Int("count", 600, "draw so many requests")
	seed    = flag.Uint64("seed", 1, "the seed of the draw")
	least   = flag.Float64("least", 0, "run no request estimated to take under so many `seconds`")
	most    = flag.Float64("most", 5, "run no request estimated to take over so many `seconds`")
	stop    = flag.Float64("stop", 5, "stop a request at this `multiple` of its estimate, but not within 2 s")
	byCPU   = flag.Bool("cpu", false, "go by processor time on one thread, as a busy machine needs; Unix only")
	only    = flag.String("only", "", "run only the requests whose words and routes match this `regexp`")
	list    = flag.Bool("list", false, "print every run as it ends")
	doRefit = flag.Bool("refit", false, "then fit the factor of each kind of work, and rewrite "+fittedPath)
	program = flag.String("program", "", "the `path` of the bsyk-exact to survey (default: built from this source)")
)

func main() {
	flag.Parse()
	ctx, release := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx)
	release()
	if err != nil {
		fmt.Fprintln(os.Stderr, "survey:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context) error {
	pattern, err := regexp.Compile(*only)
	switch {
	case err != nil:
		return fmt.Errorf("-only: %w", err)
	case flag.NArg() > 0:
		return fmt.Errorf("%q is no flag; try -help", flag.Arg(0))
	case *count < 1 || !(*least < *most) || !(*stop > worstRatio):
		return fmt.Errorf("-count must be positive, -least below -most, and -stop over %d", worstRatio)
	case *doRefit && *program != "":
		return errors.New("-refit corrects the factors of this source, so it takes no -program")
	}

	r := runner{program: *program, byCPU: *byCPU, stopMultiple: *stop}
	if r.program == "" {
		folder, err := os.MkdirTemp("", "survey")
		if err != nil {
			return err
		}
		defer os.RemoveAll(folder)
		r.program, err = build(ctx, folder)
		if err != nil {
			return err
		}
	}

	trials := survey(ctx, r, pattern)
	s := summarize(trials)
	s.print(os.Stdout)
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case *doRefit:
		fmt.Println()
		return refit(os.Stdout, trials)
	case !s.meetsGoal():
		return errors.New("the estimates miss the goal")
	}
	return nil
}

func build(ctx context.Context, folder string) (string, error) {
	path := filepath.Join(folder, "bsyk-exact.exe") // Only Windows cares about the ending.
	output, err := exec.CommandContext(ctx, "go", "build", "-o", path, "./cmd/bsyk-exact").CombinedOutput()
	if err != nil {
		return "", fmt.Errorf("building ./cmd/bsyk-exact: %w: %s", err, output)
	}
	return path, nil
}

// survey returns what it has run so far if it is interrupted.
func survey(ctx context.Context, r runner, pattern *regexp.Regexp) (trials []trial) {
	for _, request := range draw(*seed, *count) {
		t := r.estimate(ctx, request)
		isInRange := t.estimate.Seconds >= *least && t.estimate.Seconds <= *most
		if t.outcome == estimated && isInRange && pattern.MatchString(t.name()) {
			r.measure(ctx, &t)
			if *list {
				fmt.Println(t.comparison())
			}
		}
		if ctx.Err() != nil {
			break
		}
		trials = append(trials, t)
	}
	return trials
}
