package observables

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/internal/checks/thorough"
	"github.com/bsyk-exact/bsyk/observables/internal/checkpoint"
	"github.com/bsyk-exact/bsyk/observables/internal/clock"
	"github.com/bsyk-exact/bsyk/observables/internal/engine"
	"github.com/bsyk-exact/bsyk/sparse"
)

// watched is a problem whose routes let a test change each run before it starts.
type watched struct {
	engine.Problem
	prepare func(*engine.Run)
}

func (w watched) Routes(times []clock.Time, accuracy engine.Accuracy, choice engine.Choice) []engine.Route {
	routes := w.Problem.Routes(times, accuracy, choice)
	for i, route := range routes {
		routes[i] = watchedRoute{route, w.prepare}
	}
	return routes
}

type watchedRoute struct {
	engine.Route
	prepare func(*engine.Run)
}

func (w watchedRoute) Evolve(ctx context.Context, system int, run engine.Run) ([]bigmath.Ball, error) {
	w.prepare(&run)
	return w.Route.Evolve(ctx, system, run)
}

// computeWithFuse cancels the run after a number of steps in all.
func computeWithFuse(t *testing.T, c storedCase, steps int64) (finished bool) {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := computeWatched(ctx, c, func(run *engine.Run) {
		if c.forcePruning {
			*run.Storage = "tiered"
		}
		run.Progress = func(float64) {
			steps--
			if steps == 0 {
				cancel()
			}
		}
	})
	if err != nil && !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	return err == nil
}

// computeWatched runs on one thread, so that its steps come in a repeatable order.
func computeWatched(ctx context.Context, c storedCase, prepare func(*engine.Run)) (Result, error) {
	c.opts.Threads = 1
	r, err := newRequest(c.queries, c.opts)
	if err != nil {
		return Result{}, err
	}
	for _, table := range r.Tables {
		table.Problem = watched{table.Problem, prepare}
	}
	return r.compute(ctx)
}

type storedCase struct {
	name         string
	queries      []Query
	opts         Options
	stop         int64 // the step at which its checkpoint in testdata was stopped
	forcePruning bool  // it is too small to be pruned by choice
	isAtStart    bool  // its state has only the first vectors, and so saves no step
}

// storedCases cover every kind of state. The checkpoints in testdata hold them, so they must not change.
func storedCases(t *testing.T) []storedCase {
	m := Model{N: 12, Q: 4}
	chain := Options{Method: Chain, Exponential: Taylor}
	roughChain := Options{Digits: 5, Method: Chain, Exponential: Taylor}
	smallPruned := func(name string, observable Observable, stop int64) storedCase {
		queries := []Query{{Model{N: 80, Q: 4}, observable, times(t, "0.5", "4")}}
		return storedCase{name: name, queries: queries, opts: roughChain, stop: stop, forcePruning: true}
	}
	return []storedCase{
		{name: "chain", queries: []Query{{m, Bipartition{5}, times(t, "0.5", "3", "inf")}}, opts: chain, stop: 70},
		{name: "halves", queries: []Query{{m, Bipartition{6}, times(t, "3")}}, opts: chain, stop: 20},
		{
			name:    "sectors",
			queries: []Query{{m, Bipartition{6}, times(t, "200")}},
			opts:    Options{Method: Sectors, Exponential: Taylor},
			stop:    700,
		},
		{
			name:    "pade",
			queries: []Query{{m, OTOC{N: 1, M: 1}, times(t, "0.5", "30")}, {m, Size{1}, times(t, "9")}},
			opts:    Options{Method: Sectors, Exponential: Pade},
			stop:    30,
		},
		{name: "distribution", queries: []Query{{m, SizeDistribution{1}, times(t, "0.001", "4")}}, stop: 20},
		{
			name:      "pruned",
			queries:   []Query{{Model{N: 400, Q: 4}, Bipartition{200}, times(t, "0.01", "0.1")}},
			opts:      roughChain,
			stop:      1,
			isAtStart: true,
		},
		smallPruned("pruned-equal", Bipartition{40}, 4),
		smallPruned("pruned-unequal", Bipartition{34}, 4), // two vectors
		smallPruned("pruned-page", Page{30}, 6),           // a fixed probe
		smallPruned("tiered-unequal", Bipartition{22}, 3),
		smallPruned("tiered-page", Page{20}, 3),
		{
			name:    "octaves",
			queries: []Query{{Model{N: 100_000, Q: 4}, OTOC{N: 1, M: 1}, times(t, "0.5", "4")}},
			opts:    Options{Digits: 3, Method: Octaves},
			stop:    2,
		},
		{
			name:    "octaves-entropy",
			queries: []Query{{Model{N: 12_000, Q: 4}, Regions{1, 3, 1}, times(t, "0.5", "6")}},
			opts:    Options{Digits: 2, Method: Octaves},
			stop:    2,
		},
	}
}

func storedCaseNamed(t *testing.T, name string) storedCase {
	cases := storedCases(t)
	return cases[slices.IndexFunc(cases, func(c storedCase) bool { return c.name == name })]
}

// answerer is Compute or Merge.
type answerer func(context.Context, []Query, Options) (Result, error)

func values(t *testing.T, answer answerer, queries []Query, opts Options) [][][]string {
	t.Helper()
	result, err := answer(t.Context(), queries, opts)
	if err != nil {
		t.Fatal(err)
	}
	return result.Values
}

func TestResumingOnAnyKernelChangesNothing(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 7))
	kernels := sparse.Kernels()
	for _, c := range storedCases(t) {
		want := values(t, Compute, c.queries, c.opts)
		c.opts.Checkpoint.Dir = t.TempDir()
		stops := 0
		for ; stops < 1000; stops++ {
			c.opts.Kernel = Kernel(kernels[random.IntN(len(kernels))])
			fuse := 5 + random.Int64N(25)
			if c.stop < 10 { // The whole run has only a few steps.
				fuse = 2
			}
			if computeWithFuse(t, c, fuse) {
				break
			}
		}

		got := values(t, Merge, c.queries, c.opts)
		if !reflect.DeepEqual(got, want) || stops == 0 {
			t.Errorf("%s, after %d stops: got %v, want %v", c.name, stops, got, want)
		}
		if _, err := os.Stat(filepath.Join(c.opts.Checkpoint.Dir, "plan-2")); err == nil {
			t.Errorf("%s: resuming lost precision", c.name)
		}
	}
}

// Set BSYK_WRITE_FIXTURES to a new folder to write the checkpoints of a new format version.
func TestCheckpointsOfVersion1Resume(t *testing.T) {
	newFixtures := os.Getenv("BSYK_WRITE_FIXTURES")
	for _, c := range storedCases(t) {
		t.Run(c.name, func(t *testing.T) {
			want := values(t, Compute, c.queries, c.opts)
			if newFixtures != "" {
				c.opts.Checkpoint.Dir = filepath.Join(newFixtures, c.name)
				computeWithFuse(t, c, c.stop)
			}

			got, steps := finishFixture(t, c, true)
			if !reflect.DeepEqual(got, want) {
				t.Errorf("got %v, want %v", got, want)
			}
			_, stepsAfresh := finishFixture(t, c, false)
			if steps > stepsAfresh || steps == stepsAfresh && !c.isAtStart {
				t.Errorf("it takes %d steps with the stored state, and %d without", steps, stepsAfresh)
			}
		})
	}
}

// At so few digits a fresh start takes one word, so these states gain a tier beside their limbs.
func TestAStateOfOneTierIsSavedAgainWithMore(t *testing.T) {
	for _, name := range []string{"pruned-equal", "pruned-unequal", "pruned-page"} {
		c := storedCaseNamed(t, name)
		want := values(t, Compute, c.queries, c.opts)
		c.forcePruning = false
		c.opts.Checkpoint = Checkpoint{Dir: copyFixture(t, c), Note: func(message string) { t.Error(message) }}
		if computeWithFuse(t, c, 1) {
			t.Errorf("%s was not stopped", name)
		}
		got := values(t, Compute, c.queries, c.opts)
		if !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %v, want %v", name, got, want)
		}
	}
}

func copyFixture(t *testing.T, c storedCase) (dir string) {
	t.Helper()
	dir = t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("testdata/checkpoint-v1/"+c.name)); err != nil {
		t.Fatal(err)
	}
	return dir
}

// finishFixture completes a copy of a checkpoint in testdata, with or without its saved vectors, and counts the steps.
func finishFixture(t *testing.T, c storedCase, resume bool) (got [][][]string, steps int) {
	t.Helper()
	dir := copyFixture(t, c)
	c.opts.Checkpoint = Checkpoint{Dir: dir, Interval: time.Hour, Note: func(message string) { t.Error(message) }}
	result, err := computeWatched(t.Context(), c, func(run *engine.Run) {
		run.Progress = func(float64) { steps++ }
		if !resume {
			run.Resume = nil
		}
	})
	if err != nil {
		t.Fatal(err)
	}

	left, _ := filepath.Glob(filepath.Join(dir, "*.state"))
	if len(left) > 0 {
		t.Errorf("the stored states %v were not taken up", left)
	}
	if _, err := os.Stat(filepath.Join(dir, "plan-2")); err == nil {
		t.Error("resuming lost precision")
	}
	return result.Values, steps
}

// The plain kernel steps the whole vector, as the first release did, and the others prune.
func TestWholeAndPrunedShardsMerge(t *testing.T) {
	thorough.Only(t)
	c := storedCaseNamed(t, "pruned")
	plain := c.opts
	plain.Kernel = BigFloat
	want := values(t, Compute, c.queries, plain)

	c.opts.Checkpoint.Dir = t.TempDir()
	for index, kernel := range []Kernel{BigFloat, Portable} {
		c.opts.Shard = Shard{index, 2}
		c.opts.Kernel = kernel
		values(t, Compute, c.queries, c.opts)
	}
	got := values(t, Merge, c.queries, c.opts)
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// Its last value is 1e-38 from a rounding tie: at q = 2 and N = 4, F = −(1 + exp(−4t))/2, which is −0.75 at ln(2)/4.
func shardedQueries(t *testing.T) []Query {
	var queries []Query
	for lbar := range 13 {
		queries = append(queries, Query{Model{N: 24, Q: 4}, Bipartition{lbar}, times(t, "0", "1", "20", "inf")})
	}
	nearTie := times(t, "0.17328679513998632735430803036454414202")
	return append(queries, Query{Model{N: 4, Q: 2}, OTOC{N: 1, M: 1}, nearTie})
}

func TestShardsMergeToThePlainResult(t *testing.T) {
	queries := shardedQueries(t)
	want := values(t, Compute, queries, Options{Digits: 1})
	for _, count := range []int{1, 3, 16} {
		opts := Options{Digits: 1, Checkpoint: Checkpoint{Dir: t.TempDir()}}
		for index := range count {
			_, err := Merge(t.Context(), queries, opts)
			if index > 0 && !strings.Contains(fmt.Sprint(err), fmt.Sprint("shards ", index)) {
				t.Errorf("with %d of %d shards done: %v", index, count, err)
			}
			opts.Shard = Shard{index, count}
			values(t, Compute, queries, opts)
		}
		got := values(t, Merge, queries, opts)
		if !reflect.DeepEqual(got, want) || got[13][0][0] != "-7e-01" {
			t.Errorf("%d shards: got %v, want %v", count, got, want)
		}
		if _, err := os.Stat(filepath.Join(opts.Checkpoint.Dir, "plan-2")); err != nil {
			t.Errorf("the merge needed no second round: %v", err)
		}
	}
}

func TestDamagedFilesAreReportedAndRedone(t *testing.T) {
	c := storedCaseNamed(t, "chain")
	random := rand.New(rand.NewPCG(8, 8))
	want := values(t, Compute, c.queries, c.opts)
	for _, pattern := range []string{"manifest", "plan-1", "*.result", "*.state"} {
		for _, damage := range []func([]byte) []byte{
			func(data []byte) []byte { return data[:random.IntN(len(data))] },
			func(data []byte) []byte {
				data[random.IntN(len(data))] ^= 1
				return data
			},
		} {
			var notes []string
			note := func(message string) { notes = append(notes, message) }
			c.opts.Checkpoint = Checkpoint{Dir: t.TempDir(), Note: note}
			computeWithFuse(t, c, c.stop)
			names, _ := filepath.Glob(filepath.Join(c.opts.Checkpoint.Dir, pattern))
			data, _ := os.ReadFile(names[0])
			if err := os.WriteFile(names[0], damage(data), 0o666); err != nil {
				t.Fatal(err)
			}
			got := values(t, Compute, c.queries, c.opts)
			if !reflect.DeepEqual(got, want) || len(notes) != 1 || !strings.Contains(notes[0], names[0]) {
				t.Errorf("%s: got %v with the notes %q", pattern, got, notes)
			}
		}
	}
}

func TestAFolderServesOneRequestAndEachPieceOneProcess(t *testing.T) {
	queries := shardedQueries(t)
	opts := Options{Checkpoint: Checkpoint{Dir: t.TempDir()}, Shard: Shard{1, 3}}
	r, _ := newRequest(queries, opts)
	holder, err := checkpoint.Open(r.Checkpoint, r.fingerprint())
	if err := errors.Join(err, holder.Claim(r.Shard), holder.EndSetup()); err != nil {
		t.Fatal(err)
	}
	defer holder.Close()
	for shard, refusal := range map[Shard]string{{}: "in use", {1, 3}: "in use", {0, 2}: "in use", {0, 3}: "<nil>"} {
		opts.Shard = shard
		_, err := Compute(t.Context(), queries, opts)
		if !strings.Contains(fmt.Sprint(err), refusal) {
			t.Errorf("%v beside shard 1/3: got %v, want %s", shard, err, refusal)
		}
	}
	_, err = Compute(t.Context(), queries[1:], opts)
	if !strings.Contains(fmt.Sprint(err), "another request") {
		t.Errorf("another request: got %v", err)
	}
}
