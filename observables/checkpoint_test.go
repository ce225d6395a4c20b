package observables

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/checkpoint"
	"github.com/bsyk-exact/bsyk/observables/internal/clock"
	"github.com/bsyk-exact/bsyk/observables/internal/engine"
	"github.com/bsyk-exact/bsyk/sparse"
)

// fused is a problem whose routes cancel the run after a number of steps in all.
type fused struct {
	engine.Problem
	step func()
}

func (f fused) Routes(times []clock.Time, accuracy engine.Accuracy, choice engine.Choice) []engine.Route {
	routes := f.Problem.Routes(times, accuracy, choice)
	for i, route := range routes {
		routes[i] = fusedRoute{route, f.step}
	}
	return routes
}

type fusedRoute struct {
	engine.Route
	step func()
}

func (f fusedRoute) Evolve(ctx context.Context, system int, run engine.Run) ([]bigmath.Ball, error) {
	run.Progress = func(float64) { f.step() }
	return f.Route.Evolve(ctx, system, run)
}

// computeWithFuse runs on one thread, so that it stops at a repeatable step.
func computeWithFuse(t *testing.T, queries []Query, opts Options, steps int64) (finished bool) {
	t.Helper()
	opts.Threads = 1
	r, err := newRequest(queries, opts)
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	for _, table := range r.Tables {
		table.Problem = fused{table.Problem, func() {
			if steps--; steps == 0 {
				cancel()
			}
		}}
	}
	if _, err = r.compute(ctx); err != nil && !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	return err == nil
}

type storedCase struct {
	name    string
	queries []Query
	opts    Options
}

// storedCases cover every kind of state. The checkpoints in testdata hold them, so they must not change.
func storedCases(t *testing.T) []storedCase {
	m := Model{N: 12, Q: 4}
	return []storedCase{
		{"chain", []Query{{m, Bipartition{5}, times(t, "0.5", "3", "inf")}}, Options{Method: Chain, Exponential: Taylor}},
		{"halves", []Query{{m, Bipartition{6}, times(t, "3")}}, Options{Method: Chain, Exponential: Taylor}},
		{"sectors", []Query{{m, Bipartition{6}, times(t, "200")}}, Options{Method: Sectors, Exponential: Taylor}},
		{"pade", []Query{{m, OTOC{N: 1, M: 1}, times(t, "0.5", "30")}, {m, Size{1}, times(t, "9")}}, Options{Method: Sectors, Exponential: Pade}},
		{"distribution", []Query{{m, SizeDistribution{1}, times(t, "0.001", "4")}}, Options{}},
		{"pruned", []Query{{Model{N: 400, Q: 4}, Bipartition{200}, times(t, "0.01", "0.1")}}, Options{Digits: 5, Method: Chain, Exponential: Taylor}},
	}
}

func values(t *testing.T, answer func(context.Context, []Query, Options) (Result, error), queries []Query, opts Options) [][][]string {
	t.Helper()
	result, err := answer(t.Context(), queries, opts)
	if err != nil {
		t.Fatal(err)
	}
	return result.Values
}

func TestResumingOnAnyKernelChangesNothing(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 7))
	for _, c := range storedCases(t) {
		want, opts, stops := values(t, Compute, c.queries, c.opts), c.opts, 0
		opts.Checkpoint.Dir = t.TempDir()
		for ; stops < 1000; stops++ {
			opts.Kernel = Kernel(sparse.Kernels()[random.IntN(len(sparse.Kernels()))])
			if computeWithFuse(t, c.queries, opts, map[bool]int64{false: 5 + random.Int64N(25), true: 2}[c.name == "pruned"]) {
				break
			}
		}
		if got := values(t, Merge, c.queries, opts); !reflect.DeepEqual(got, want) || stops == 0 {
			t.Errorf("%s, after %d stops: got %v, want %v", c.name, stops, got, want)
		}
		if _, err := os.Stat(filepath.Join(opts.Checkpoint.Dir, "plan-2")); err == nil {
			t.Errorf("%s: resuming lost precision", c.name)
		}
	}
}

// Set BSYK_WRITE_FIXTURES to a new folder to write the checkpoints of a new format version.
func TestCheckpointsOfVersion1Resume(t *testing.T) {
	for _, c := range storedCases(t) {
		opts := c.opts
		if dir := os.Getenv("BSYK_WRITE_FIXTURES"); dir != "" {
			opts.Checkpoint.Dir = filepath.Join(dir, c.name)
			computeWithFuse(t, c.queries, opts, map[string]int64{"chain": 70, "halves": 20, "sectors": 700, "pade": 30, "distribution": 20, "pruned": 1}[c.name])
		}
		opts.Checkpoint = Checkpoint{Dir: t.TempDir(), Note: func(message string) { t.Error(message) }}
		if err := os.CopyFS(opts.Checkpoint.Dir, os.DirFS("testdata/checkpoint-v1/"+c.name)); err != nil {
			t.Fatal(err)
		}
		states := func() []string {
			names, _ := filepath.Glob(filepath.Join(opts.Checkpoint.Dir, "*.state"))
			return names
		}
		before := states()
		if got, want := values(t, Compute, c.queries, opts), values(t, Compute, c.queries, c.opts); !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %v, want %v", c.name, got, want)
		}
		if len(before) == 0 || len(states()) != 0 {
			t.Errorf("%s: the stored states %v were not taken up", c.name, before)
		}
	}
}

// The plain kernel steps the whole vector, as the first release did, and the others prune.
func TestWholeAndPrunedShardsMerge(t *testing.T) {
	c := storedCases(t)[5]
	opts := c.opts
	opts.Checkpoint.Dir = t.TempDir()
	for index, kernel := range []Kernel{BigFloat, Portable} {
		opts.Shard, opts.Kernel = Shard{index, 2}, kernel
		values(t, Compute, c.queries, opts)
	}
	if got, want := values(t, Merge, c.queries, opts), values(t, Compute, c.queries, Options{Digits: 5, Method: Chain, Kernel: BigFloat}); !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// Its last value is 1e-38 from a rounding tie: at q = 2 and N = 4, F = −(1 + exp(−4t))/2, which is −0.75 at ln(2)/4.
func shardedQueries(t *testing.T) []Query {
	var queries []Query
	for lbar := range 13 {
		queries = append(queries, Query{Model{N: 24, Q: 4}, Bipartition{lbar}, times(t, "0", "1", "20", "inf")})
	}
	return append(queries, Query{Model{N: 4, Q: 2}, OTOC{N: 1, M: 1}, times(t, "0.17328679513998632735430803036454414202")})
}

func TestShardsMergeToThePlainResult(t *testing.T) {
	queries := shardedQueries(t)
	want := values(t, Compute, queries, Options{Digits: 1})
	for _, count := range []int{1, 3, 16} {
		opts := Options{Digits: 1, Checkpoint: Checkpoint{Dir: t.TempDir()}}
		for index := range count {
			if _, err := Merge(t.Context(), queries, opts); index > 0 && (err == nil || !strings.Contains(err.Error(), fmt.Sprint("shards ", index))) {
				t.Errorf("with %d of %d shards done: %v", index, count, err)
			}
			opts.Shard = Shard{index, count}
			values(t, Compute, queries, opts)
		}
		if got := values(t, Merge, queries, opts); !reflect.DeepEqual(got, want) || got[13][0][0] != "-7e-01" {
			t.Errorf("%d shards: got %v, want %v", count, got, want)
		}
		if _, err := os.Stat(filepath.Join(opts.Checkpoint.Dir, "plan-2")); err != nil {
			t.Errorf("the merge needed no second round: %v", err)
		}
	}
}

func TestDamagedFilesAreReportedAndRedone(t *testing.T) {
	c, random := storedCases(t)[0], rand.New(rand.NewPCG(8, 8))
	want := values(t, Compute, c.queries, c.opts)
	for _, pattern := range []string{"manifest", "plan-1", "*.result", "*.state"} {
		for _, damage := range []func([]byte) []byte{
			func(data []byte) []byte { return data[:random.IntN(len(data))] },
			func(data []byte) []byte { data[random.IntN(len(data))] ^= 1; return data },
		} {
			var notes []string
			opts := c.opts
			opts.Checkpoint = Checkpoint{Dir: t.TempDir(), Note: func(message string) { notes = append(notes, message) }}
			computeWithFuse(t, c.queries, opts, 70)
			names, _ := filepath.Glob(filepath.Join(opts.Checkpoint.Dir, pattern))
			data, _ := os.ReadFile(names[0])
			if err := os.WriteFile(names[0], damage(data), 0o666); err != nil {
				t.Fatal(err)
			}
			if got := values(t, Compute, c.queries, opts); !reflect.DeepEqual(got, want) || len(notes) != 1 || !strings.Contains(notes[0], names[0]) {
				t.Errorf("%s: got %v with the notes %q", pattern, got, notes)
			}
		}
	}
}

func TestAFolderServesOneRequestAndEachPieceOneProcess(t *testing.T) {
	queries, opts := shardedQueries(t), Options{Checkpoint: Checkpoint{Dir: t.TempDir()}, Shard: Shard{1, 3}}
	r, _ := newRequest(queries, opts)
	holder, err := checkpoint.Open(r.Checkpoint, r.fingerprint())
	if err := errors.Join(err, holder.Claim(r.Shard), holder.EndSetup()); err != nil {
		t.Fatal(err)
	}
	defer holder.Close()
	for shard, refusal := range map[Shard]string{{}: "in use", {1, 3}: "in use", {0, 2}: "in use", {0, 3}: "<nil>"} {
		opts.Shard = shard
		if _, err := Compute(t.Context(), queries, opts); !strings.Contains(fmt.Sprint(err), refusal) {
			t.Errorf("%v beside shard 1/3: got %v, want %s", shard, err, refusal)
		}
	}
	if _, err := Compute(t.Context(), queries[1:], opts); !strings.Contains(fmt.Sprint(err), "another request") {
		t.Errorf("another request: got %v", err)
	}
}
