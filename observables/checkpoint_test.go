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
	"sync/atomic"
	"testing"

	"github.com/bsyk-exact/bsyk/sparse"
)

// fuse is a context that ends once it has been asked a given number of times, and so at a repeatable step.
type fuse struct {
	context.Context
	left *atomic.Int64
}

func (f fuse) Err() error {
	if f.left.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

// computeWithFuse runs the pieces of the first round in turn, until the fuse blows.
func computeWithFuse(t *testing.T, queries []Query, opts Options, steps int64) (finished bool) {
	t.Helper()
	j, err := newJob(queries, opts)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { j.folder.close() }()
	r, err := j.nextRound(1)
	if err != nil {
		t.Fatal(err)
	}
	ctx := fuse{t.Context(), new(atomic.Int64)}
	ctx.left.Store(steps)
	for _, p := range heaviestFirst(r.batches) {
		work := &pieceWork{piece: p, folder: j.folder, hardware: j.hardware, report: func(float64) {}}
		if _, err := work.do(ctx); errors.Is(err, context.Canceled) {
			return false
		} else if err != nil {
			t.Fatal(err)
		}
	}
	return true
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
			if computeWithFuse(t, c.queries, opts, 5+random.Int64N(25)) {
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
			computeWithFuse(t, c.queries, opts, map[string]int64{"chain": 70, "halves": 20, "sectors": 700, "pade": 30, "distribution": 20}[c.name])
		}
		opts.Checkpoint = Checkpoint{Dir: t.TempDir(), Note: func(message string) { t.Error(message) }}
		if err := os.CopyFS(opts.Checkpoint.Dir, os.DirFS("testdata/checkpoint-v1/"+c.name)); err != nil {
			t.Fatal(err)
		}
		states := func() []string {
			names, _ := filepath.Glob(filepath.Join(opts.Checkpoint.Dir, "*"+stateSuffix))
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
	for _, pattern := range []string{"manifest", "plan-1", "*" + resultSuffix, "*" + stateSuffix} {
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
	holder, _ := newJob(queries, opts)
	if _, err := holder.nextRound(1); err != nil {
		t.Fatal(err)
	}
	defer holder.folder.close()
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
