package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/cmdline"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/grid"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/output"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/slurm"
	"github.com/bsyk-exact/bsyk/observables"
)

func sbatchCommand() cmdline.Command {
	return cmdline.Command{
		Name:    "sbatch",
		Summary: "write a Slurm job array for a request, and its merge",
		Description: `Writes the scripts to DIR/slurm, with time and memory from the estimate, and submits nothing.
The request follows --, and is an entropy, otoc or size command.

Example:
  bsyk-exact sbatch --shards 16 --checkpoint sweep -o table.csv -- entropy -N 2000 --lbar all -t 1,2
  bash sweep/slurm/submit.sh`,
		Flags: slices.Concat([]cmdline.Flag{
			{Name: "shards", Required: true, Usage: "divide the work among `K` jobs"},
			{Name: "checkpoint", Required: true, Usage: "keep the work in `DIR`, which every node must see"},
			{Name: "output", Alias: "o", Required: true, Usage: "have the merge write the table to `FILE`"},
		}, only(runFlags, "format", "plot"), []cmdline.Flag{
			{Name: "cpus-per-task", Default: "1", Usage: "give each job `K` processors"},
			{Name: "mem-per-cpu", Usage: "ask for `SIZE` of memory for each processor: 4G, 4000 (MiB), or auto (default: the estimate, as --mem)"},
			{Name: "time", Default: "24h", Usage: "ask for at most `TIME` for a job: 90m, 24:00:00, 2-00:00:00; a longer one saves and requeues itself"},
			{Name: "throttle", Usage: "run at most `K` shards at once"},
			{Name: "max-requeues", Default: "20", Usage: "a job stops requeueing itself after `K` restarts"},
			{Name: "partition", Usage: "submit to the partition `NAME`"},
			{Name: "account", Usage: "charge the account `NAME`"},
			{Name: "program", Usage: "the nodes run the bsyk-exact at `PATH` (default: this one)"},
		}),
		Positional: []string{"-- REQUEST..."},
		Action:     writeSubmission,
	}
}

func writeSubmission(ctx context.Context, args cmdline.Arguments) error {
	submission, err := parseSubmission(args)
	if err != nil {
		return err
	}
	work, err := parseBatchRequest(ctx, args)
	if err != nil {
		return err
	}
	pieces, err := work.price(&submission, args)
	if err != nil {
		return err
	}
	files, err := work.commands(&submission, args)
	if err != nil {
		return err
	}
	scripts, err := submission.Scripts()
	if err != nil {
		return err
	}
	if err := work.prepareFolder(submission.Folder, args); err != nil {
		return err
	}
	for _, script := range append(files, scripts...) {
		if err := writeText(ctx, filepath.Join(submission.Folder, script.Name), script.Text); err != nil {
			return err
		}
	}
	warnOfSubmission(submission.Shards, pieces, args)
	return writeText(ctx, "-", fmt.Sprintf("shards: %d, each with %s\nmerge: %s\nsubmit: bash %s\n",
		submission.Shards, spellResources(submission.Shard), spellResources(submission.Merge),
		slurm.ShellWord(filepath.Join(submission.Folder, slurm.SubmitName))))
}

func parseSubmission(args cmdline.Arguments) (s slurm.Submission, err error) {
	const mostRequeues = 10_000
	if s.Shards, err = grid.Integer("shards", args.Value("shards"), 1, observables.MaxShards); err != nil {
		return s, err
	}
	if s.CPUs, err = grid.Integer("cpus-per-task", args.Value("cpus-per-task"), 1, maxThreads); err != nil {
		return s, err
	}
	if s.MaxRequeues, err = grid.Integer("max-requeues", args.Value("max-requeues"), 0, mostRequeues); err != nil {
		return s, err
	}
	if args.Has("throttle") {
		if s.Throttle, err = grid.Integer("throttle", args.Value("throttle"), 1, observables.MaxShards); err != nil {
			return s, err
		}
	}
	if _, err = choice("format", args.Value("format"), formatCSV, formatJSON); err != nil {
		return s, err
	}
	for _, flag := range []string{"partition", "account"} {
		if name := args.Value(flag); args.Has(flag) && (name == "" || !slurm.Printable(name)) {
			return s, cmdline.BadValue(flag, name, "must be a name on one line")
		}
	}
	s.Partition, s.Account = args.Value("partition"), args.Value("account")
	dir, err := absolutePath(args, "checkpoint")
	s.Folder = filepath.Join(dir, "slurm")
	return s, err
}

// absolutePath reads a flag that names a file, for jobs that run in another folder.
func absolutePath(args cmdline.Arguments, flag string) (string, error) {
	if path := args.Value(flag); path == "" || path == "-" {
		return "", cmdline.BadValue(flag, path, "must be a path that the nodes can see")
	}
	return filepath.Abs(args.Value(flag))
}

// prepareFolder finds now what would otherwise fail after a wait in the queue.
func (b batchRequest) prepareFolder(folder string, args cmdline.Arguments) error {
	dir := args.Value("checkpoint")
	if old, err := observables.CheckpointDescription(dir); err == nil && old != b.describe(b.options).String() {
		return cmdline.BadValue("checkpoint", dir, "belongs to another request; choose another folder, or delete this one")
	}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return cmdline.BadValue("checkpoint", dir, "cannot be used: "+err.Error())
	}
	if _, err := output.Check(args.Value("output")); err != nil {
		return cmdline.BadValue("o", args.Value("output"), err.Error())
	}
	_, err := parsePlotFile(args)
	return err
}

func writeText(ctx context.Context, path, text string) error {
	destination, err := output.Check(path)
	if err != nil {
		return fmt.Errorf("%s %w", path, err)
	}
	return destination.Write(ctx, func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	})
}

func spellResources(job slurm.Job) string {
	return fmt.Sprintf("%d min and %d MiB", job.Minutes, job.MiB)
}
