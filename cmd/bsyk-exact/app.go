package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/cmdline"
	"github.com/bsyk-exact/bsyk/observables"
)

const programName = "bsyk-exact"

const (
	exitDone   = 0
	exitFailed = 1
	exitUsage  = 2
)

func program() cmdline.Program {
	return cmdline.Program{
		Name:    programName,
		Version: version(),
		Summary: "the Brownian SYK model, with every printed digit proved",
		Description: `Every number printed is the true value, correctly rounded.
Exit status: 0 done, 1 could not finish, 2 bad usage or input.

Examples:
  bsyk-exact entropy -N 400 --lbar 200 -t 0,0.4,1,15,inf
  bsyk-exact otoc -N 1e6 --pnm xy --pnm xx -t 0:20:0.1
  bsyk-exact haar -N 400 --lbar all
  bsyk-exact entropy --help`,
		Commands: []cmdline.Command{
			entropyCommand(), haarCommand(), otocCommand(), sizeCommand(),
			limitCommand(), spectrumCommand(), catalogCommand(),
			fitCommand(), figuresCommand(),
			mergeCommand(), withOutputWarning(sbatchCommand()),
			withOutputWarning(compareCommand()), verifyCommand(), cancellationCommand(),
			benchCommand(), completionCommand(), manualCommand(),
		},
	}
}

// version is the module version that the Go tool stamped on the binary.
func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

// execute runs a command line and returns the exit status.
func execute(words []string) int {
	signal.Ignore(syscall.SIGPIPE) // a closed pipe becomes an ordinary write error
	err := interruptibly(func(ctx context.Context) error {
		return program().Run(ctx, words, os.Stdout)
	})
	if err == nil {
		return exitDone
	}
	status := exitFailed
	err = asUsageError(err)
	if _, ok := errors.AsType[cmdline.UsageError](err); ok {
		status = exitUsage
	}
	fmt.Fprintf(os.Stderr, "%s: %s\n", programName, cmdline.OneLine(err.Error()))
	return status
}

// asUsageError words the solver's refusal of a request in terms of flags. Other errors pass unchanged.
func asUsageError(err error) error {
	if input, ok := errors.AsType[*observables.InputError](err); ok {
		return cmdline.BadValue(input.Parameter, input.Value, input.Reason)
	}
	return err
}
