package main

import (
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/cmdline"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/slurm"
	"github.com/bsyk-exact/bsyk/observables"
)

// batchRequest is the command that follows -- in sbatch.
type batchRequest struct {
	*request
	options observables.Options
	flags   []cmdline.Flag
	args    cmdline.Arguments
}

// notInBatch says, for each flag that the jobs set themselves or cannot use, what to do instead.
var notInBatch = map[string]string{
	"output": "give it before --", "format": "give it before --", "plot": "give it before --", "checkpoint": "give it before --",
	"shard": "give --shards before --", "threads": "give --cpus-per-task before --", "max-time": "give --time before --",
	"max-memory": "the memory comes from the estimate", "dry-run": "sbatch submits nothing", "cross-check": "a shard makes no table to check",
}

func parseBatchRequest(ctx context.Context, outer cmdline.Arguments) (b batchRequest, err error) {
	commands := []cmdline.Command{entropyCommand(), otocCommand(), sizeCommand()}
	i := slices.IndexFunc(commands, func(c cmdline.Command) bool { return c.Name == outer.Positional[0] })
	if i < 0 {
		return b, cmdline.UsageError("the request after -- must start with entropy, otoc or size, not " + cmdline.Quote(outer.Positional[0]))
	}
	command := commands[i]
	command.Action = func(_ context.Context, args cmdline.Arguments) error { b.args = args; return nil }
	if err := (cmdline.Program{Name: programName, Commands: []cmdline.Command{command}}).Run(ctx, outer.Positional, io.Discard); err != nil {
		return b, err
	}
	if b.args.Command == "" {
		return b, cmdline.UsageError(fmt.Sprintf("for help on the request, run %s %s --help", programName, command.Name))
	}
	for _, flag := range command.Flags {
		if !b.args.Has(flag.Name) || flag.Default != "" && b.args.Value(flag.Name) == flag.Default {
			continue
		}
		if advice, refused := notInBatch[flag.Name]; refused {
			return b, cmdline.UsageError(fmt.Sprintf("--%s cannot be part of the request: %s", flag.Name, advice))
		}
		b.flags = append(b.flags, flag)
	}
	b.args.Flags["checkpoint"] = outer.Values("checkpoint")
	s, err := parseSettings(b.args)
	if err != nil {
		return b, err
	}
	b.options = s.options
	b.request, err = planners[command.Name](b.args)
	return b, err
}

// commands fills in what the jobs run, and returns the files that they read.
func (b batchRequest) commands(s *slurm.Submission, outer cmdline.Arguments) ([]slurm.Script, error) {
	executable, err := programPath(outer)
	if err != nil {
		return nil, err
	}
	// Slurm keeps the time, and a job that runs out of it resumes.
	const noTimeLimit = "--max-time=inf"
	dir := filepath.Dir(s.Folder)
	words, files := b.words()
	s.Shard.Command = slices.Concat([]string{executable}, words, []string{"--checkpoint=" + dir, noTimeLimit})
	s.Merge.Command = []string{executable, "merge", dir, "--format=" + outer.Value("format"), noTimeLimit}
	for _, flag := range []string{"output", "plot"} {
		if outer.Has(flag) {
			path, err := absolutePath(outer, flag)
			if err != nil {
				return nil, err
			}
			s.Merge.Command = append(s.Merge.Command, "--"+flag+"="+path)
		}
	}
	return files, nil
}

func programPath(args cmdline.Arguments) (string, error) {
	if args.Has("program") {
		return absolutePath(args, "program")
	}
	return os.Executable()
}

// words spells the request. Times from a user's file, which may change while the jobs wait, go into a copy.
func (b batchRequest) words() (words []string, files []slurm.Script) {
	words = []string{b.args.Command}
	for _, flag := range b.flags {
		values := b.args.Values(flag.Name)
		if flag.Name == timesFlag.Name && strings.Contains(strings.Join(values, ""), "@") {
			text := strings.Join(b.describe(b.options).Times, "\n") + "\n"
			name := fmt.Sprintf("times-%.6x.txt", sha256.Sum256([]byte(text)))
			values, files = []string{"@" + name}, append(files, slurm.Script{Name: name, Text: text})
		}
		dashes := "--"[:min(2, len(flag.Name))]
		for _, value := range values {
			words = append(words, dashes+flag.Name+"="+value)
		}
	}
	return words, files
}
