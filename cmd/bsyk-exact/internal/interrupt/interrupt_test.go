package interrupt

import (
	"context"
	"errors"
	"os"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestSignalWaitsForTheSave(t *testing.T) {
	errFull := errors.New("no space left")
	for name, c := range map[string]struct {
		save func(signals chan<- os.Signal) error
		want string
	}{
		"slow":   {func(chan<- os.Signal) error { time.Sleep(10 * shutdownGrace); return context.Canceled }, "interrupted; run"},
		"failed": {func(chan<- os.Signal) error { return errFull }, errFull.Error()},
		"echo":   {func(s chan<- os.Signal) error { s <- os.Interrupt; time.Sleep(time.Second); return context.Canceled }, "interrupted; run"},
		"second": {func(s chan<- os.Signal) error {
			time.Sleep(2 * echoWindow)
			s <- os.Interrupt
			time.Sleep(time.Second)
			return context.Canceled
		}, "aborted"},
	} {
		synctest.Test(t, func(t *testing.T) {
			signals := make(chan os.Signal)
			err := runUntilSignal(signals, func(ctx context.Context) error {
				defer AwaitSaves("folder")()
				signals <- os.Interrupt
				<-ctx.Done()
				return c.save(signals)
			})
			if err == nil || !strings.HasPrefix(err.Error(), c.want) {
				t.Errorf("%s: got %v, want %s", name, err, c.want)
			}
			time.Sleep(time.Minute) // on the fake clock: lets an abandoned save end
		})
	}
}
